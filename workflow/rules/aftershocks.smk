# Forecasts of the aftershocks of one large earthquake.
