"""The ``verhulst`` command."""

from verhulst._pipeline.cli import main

__all__ = ["main"]
