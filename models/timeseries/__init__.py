"""Time-series models, quarterly or annual: written as text in EViews notation, or in Python."""

from scotmod.models.timeseries.analysis import contributions, residuals
from scotmod.models.timeseries.estimating import estimate
from scotmod.models.timeseries.expressions import series
from scotmod.models.timeseries.fan import fan
from scotmod.models.timeseries.forecaster import Forecast, Forecaster, Hold
from scotmod.models.timeseries.functions import call, d, dlog, exp, log
from scotmod.models.timeseries.model import Model

__all__ = [
    "Forecast",
    "Forecaster",
    "Hold",
    "Model",
    "call",
    "contributions",
    "d",
    "dlog",
    "estimate",
    "exp",
    "fan",
    "log",
    "residuals",
    "series",
]
