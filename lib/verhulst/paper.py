"""What a notebook shows and saves: its figures, its tables and its part of the ledger."""

from verhulst._presentation.paper import Paper, say, self_check, show

__all__ = ["Paper", "say", "self_check", "show"]
