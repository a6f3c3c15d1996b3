"""The mathematics of forecasts, failure flow, repair intervals and comparisons."""
