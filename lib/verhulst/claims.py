"""The rule by which a recomputed number is judged against a printed one."""

from verhulst._presentation.claims import verdict

__all__ = ["verdict"]
