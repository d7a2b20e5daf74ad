"""Where the current wave will end, forecasts of the next weeks' cases, and the means to test them."""

from verhulst._outbreak.forecasting import backtest, forecast, weighted_interval_score
from verhulst._presentation.outlook import Outlook, outlook

__all__ = ["Outlook", "backtest", "forecast", "outlook", "weighted_interval_score"]
