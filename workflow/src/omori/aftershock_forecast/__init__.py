"""Forecasts of the aftershocks of one large earthquake, from its first hour. See docs/aftershocks.md."""
