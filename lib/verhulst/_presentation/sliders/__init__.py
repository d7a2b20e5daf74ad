"""Figures that the reader can move. Every position is computed beforehand, so they need no kernel."""

from verhulst._presentation.sliders.frames import Panel, Slider

__all__ = ["Panel", "Slider"]
