"""The house style: data are points, models are lines, projections are dashed."""

from verhulst._presentation.plots import COLORS, SERIES, fan, mark, panels, place, points

__all__ = ["COLORS", "SERIES", "fan", "mark", "panels", "place", "points"]
