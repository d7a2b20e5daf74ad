"""The growth models. ``MODELS`` holds each by its name."""

from verhulst._mathematics.curves import MODELS, Model, bounded

__all__ = ["MODELS", "Model", "bounded"]
