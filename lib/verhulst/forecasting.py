"""Forecasts of the next weeks' cases, and the means to test them."""

from verhulst._outbreak.forecasting import backtest, forecast, weighted_interval_score

__all__ = ["backtest", "forecast", "weighted_interval_score"]
