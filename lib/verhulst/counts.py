"""From a file of counts to a series of running totals, and windows on it."""

from verhulst._outbreak.counts import first_wave, read_counts, window

__all__ = ["first_wave", "read_counts", "window"]
