"""Residuals of a fitted model, and the tests on them."""
