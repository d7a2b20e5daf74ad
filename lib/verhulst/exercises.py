"""Exercises that check themselves."""

from verhulst._presentation.exercises import check

__all__ = ["check"]
