"""Check a notebook's parameters at its top, so that a mistake is named before any work is done."""

from verhulst._presentation.settings import Settings

__all__ = ["Settings"]
