import json

import numpy as np
import pandas as pd
import pytest
from scipy import special, stats

from omori.models.retas.bandwidth import degrees_of_freedom, functionals, plug_in_matrix
from omori.process.backgrounds.kernel import KernelBackground
from omori.support.errors import OmoriError
from retas.cases import BOX


@pytest.mark.parametrize("name", ["tohoku", "iran"])
def test_ks(shared, name):
    case = json.loads((shared / "reference/ks_Hpi.json").read_text())["cases"][name]
    points = pd.read_csv(shared / "reference" / case["input"]).to_numpy()
    assert plug_in_matrix(*points.T) == pytest.approx(np.array(case["H_default"]), rel=0.03)


@pytest.mark.parametrize("order", [4, 6])
def test_binned_functionals_match_the_sum_over_pairs(order):
    points = np.random.default_rng(0).exponential(size=(200, 2))
    dx, dy = (points[:, None] - points).T / 0.4
    density = stats.norm.pdf(dx) * stats.norm.pdf(dy) / 0.4 ** (order + 2)
    hermite = special.eval_hermitenorm
    exact = np.array([np.mean(hermite(order - k, dx) * hermite(k, dy) * density) for k in range(order + 1)])
    assert functionals(points, order, 0.4) == pytest.approx(exact, abs=0.01 * np.abs(exact).max())


def test_normal_points_give_the_normal_optimum():
    covariance = np.array([[4.0, 1.5], [1.5, 1.0]])
    points = np.random.default_rng(1).multivariate_normal([170, -40], covariance, 20_000)
    optimum = covariance / len(points) ** (1 / 3)
    assert plug_in_matrix(*points.T, like_ks=False) == pytest.approx(optimum, rel=0.08)


def test_degrees_of_freedom_are_the_trace_of_the_hat_matrix():
    points, matrix = np.random.default_rng(2).uniform(-1, 1, (150, 2)), np.array([[0.05, 0.02], [0.02, 0.03]])
    kernel = stats.multivariate_normal(cov=matrix).pdf(points[:, None] - points)
    kernels = KernelBackground(BOX, *points.T, np.ones(150), np.ones(150), 0.0, matrix)
    assert degrees_of_freedom(kernels) == pytest.approx(np.trace(kernel / kernel.sum(axis=0)), rel=1e-5)


@pytest.mark.parametrize("slope", [0.0, 2.0])
def test_points_on_a_line_are_refused(slope):
    x = np.linspace(0, 1, 30)
    with pytest.raises(OmoriError, match="one line"):
        plug_in_matrix(x, slope * x + 0.1)
