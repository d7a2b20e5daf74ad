"""Forecasts of the next weeks' cases, the outlook for the rest of the wave, and the means to test them."""

# Both start from `weeks` (a series as weekly counts) and `averaging` (logistic curves, weighted by their fit).
#
#                      The method          Learning its weights     What users call
# The next weeks       trend               calibration              next_weeks, hub, backtesting
# The end of the wave  waves, remainder    remainder_calibration    wave_end
# Both, in words                                                    answering

from verhulst.forecasting.answering import answer
from verhulst.forecasting.backtesting import backtest
from verhulst.forecasting.next_weeks import forecast
from verhulst.forecasting.scores import weighted_interval_score
from verhulst.forecasting.wave_end import Outlook, outlook

__all__ = ["Outlook", "answer", "backtest", "forecast", "outlook", "weighted_interval_score"]
