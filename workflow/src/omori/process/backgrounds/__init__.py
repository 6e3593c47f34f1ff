"""Background rates, and their estimators."""
