"""Standard errors by differences of the gradient, against a likelihood whose information is known."""

import numpy as np
import pytest

from omori.estimation.optimiser import Parameter, maximise


@pytest.mark.parametrize(("spread", "evaluations"), [(1.0, 3), (0.001, 5)])
def test_differences_turn_central_where_parameters_are_collinear(spread, evaluations):
    """A Poisson regression, whose counts are their own expectations."""
    design = np.column_stack([np.ones(50), 1 + spread * np.linspace(-2, 2, 50)])
    counts = np.exp(design @ [3.0, 2.0])

    def likelihood(values):
        expected = np.exp(design @ values)
        return counts @ design @ values - expected.sum(), (counts - expected) @ design

    information = design.T * counts @ design
    parameters = [Parameter(name, -9, 9, origin=None) for name in "ab"]
    estimate = maximise(likelihood, parameters, {"a": 3.0, "b": 2.0}, information)
    assert estimate.covariance == pytest.approx(np.linalg.inv(information), rel=5e-3)
    assert estimate.evaluations == evaluations
