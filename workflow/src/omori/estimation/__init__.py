"""What estimators share: the fitted model's interface, the optimiser, and the iterations."""
