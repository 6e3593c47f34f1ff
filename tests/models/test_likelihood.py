import numpy as np
import pytest
from scipy import optimize, special, stats

from omori.estimation.optimiser import Parameter, curvature_from, maximise
from omori.support.errors import OmoriError

SAMPLE = np.random.default_rng(1).gamma(2.5, 3.0, 400)
GAMMA = [Parameter("shape", 1e-3, 1e3), Parameter("scale", 1e-6, 1e6)]


def gamma(values):
    shape, scale = values
    gradient = [
        np.sum(np.log(SAMPLE / scale) - special.digamma(shape)),
        np.sum(SAMPLE / scale - shape) / scale,
    ]
    return stats.gamma.logpdf(SAMPLE, shape, scale=scale).sum(), np.array(gradient)


@pytest.mark.parametrize("start", [(1, 1), (500, 1e-4), (1e-3, 1e6)])
def test_gamma_estimates_and_errors_equal_the_closed_forms(start):
    fit = maximise(gamma, GAMMA, dict(zip(["shape", "scale"], start, strict=True)))
    shape, _, scale = stats.gamma.fit(SAMPLE, floc=0)
    information = 400 * np.array([[special.polygamma(1, shape), 1 / scale], [1 / scale, shape / scale**2]])
    assert fit.converged and not fit.warnings
    assert fit.values == pytest.approx({"shape": shape, "scale": scale}, rel=1e-5)
    np.testing.assert_allclose(fit.covariance, np.linalg.inv(information), rtol=1e-4)


def test_a_known_curvature_saves_evaluations():
    first = maximise(gamma, GAMMA, {"shape": 1, "scale": 1})
    again = maximise(gamma, GAMMA, {"shape": 2.4, "scale": 3.1}, first.curvature, errors=False)
    assert again.values == pytest.approx(first.values, rel=1e-4)
    assert again.evaluations <= 7
    assert again.standard_errors == {"shape": None, "scale": None}


def test_narrow_ridges_that_run_into_a_bound_are_followed_along_it():
    for rng in map(np.random.default_rng, range(200)):
        root = np.linalg.qr(rng.normal(size=(4, 4)))[0] * np.geomspace(0.5, 1000, 4)[:, None]
        goal = root @ rng.normal(0, 3, 4)
        fit = maximise(
            lambda v, root=root, goal=goal: (-np.sum((root @ v - goal) ** 2) / 2, (goal - root @ v) @ root),
            [Parameter(name, -1, 1, origin=None) for name in "abcd"],
            dict.fromkeys("abcd", 0),
        )
        assert fit.converged
        peer = optimize.lsq_linear(root, goal, (-1, 1), "bvls")
        np.testing.assert_allclose(list(fit.values.values()), peer.x, atol=1e-3)


def test_a_curved_valley_with_a_bound():
    parameters = [Parameter(name, -2, 0.8 if name == "a" else 2, origin=None) for name in "abcd"]
    fit = maximise(
        lambda v: (-optimize.rosen(v), -optimize.rosen_der(v)), parameters, dict.fromkeys("abcd", 0)
    )
    bounds = [(p.low, p.high) for p in parameters]
    peer = optimize.minimize(optimize.rosen, np.zeros(4), jac=optimize.rosen_der, bounds=bounds, tol=1e-14)
    np.testing.assert_allclose(list(fit.values.values()), peer.x, atol=1e-4)
    assert fit.warnings == ["a ended at its upper bound, 0.8, and has no standard error."]
    assert [error is None for error in fit.standard_errors.values()] == [True, False, False, False]


@pytest.mark.parametrize("count, start, expected", [(30, 1e-12, 2.0), (5, 1.0, 1e-12)])
def test_a_rate_leaves_zero_or_reaches_it(count, start, expected):
    def poisson(v):
        return count * np.log(1 + v[0]) - 10 * v[0], count / (1 + v) - 10

    fit = maximise(poisson, [Parameter("mu", 1e-12, 1e3, at_low="None is needed.")], {"mu": start})
    assert fit.values["mu"] == pytest.approx(expected, rel=1e-4, abs=0)
    assert any("None is needed." in sentence for sentence in fit.warnings) == (count == 5)


def test_a_singular_hessian_names_the_parameters_and_spares_the_others():
    def product(v):
        height, gradient = gamma([v[0], v[1] * v[2]])
        return height, gradient[[0, 1, 1]] * [1, v[2], v[1]]

    fit = maximise(product, [*GAMMA, Parameter("twin", 1e-6, 1e6)], {"shape": 1, "scale": 1, "twin": 1})
    plain = maximise(gamma, GAMMA, {"shape": 1, "scale": 1})
    assert "does not determine scale, twin" in fit.warnings[0]
    assert fit.standard_errors["shape"] == pytest.approx(plain.standard_errors["shape"], rel=1e-3)
    assert fit.standard_errors["twin"] is None


def test_equal_bounds_hold_a_parameter_without_a_warning():
    fit = maximise(gamma, [Parameter("shape", 1, 1), GAMMA[1]], {"shape": 3, "scale": 1})
    assert fit.values == pytest.approx({"shape": 1, "scale": SAMPLE.mean()}, rel=1e-5)
    assert not fit.warnings


def test_failures_are_put_in_words():
    short = maximise(gamma, GAMMA, {"shape": 500, "scale": 1e-4}, errors=False, max_steps=1)
    assert not short.converged and "stopped short" in short.warnings[-1]
    with pytest.raises(OmoriError, match="starting values"):
        maximise(lambda v: (np.nan, v), GAMMA, {"shape": 1, "scale": 1})


def test_scores_give_the_information_of_a_normal_sample_on_the_search_scale():
    """It is n / sd^2 for the mean, and 2 n for the log of the deviation. What is held stays apart."""
    z, sd = np.random.default_rng(0).standard_normal(100_000), 3.0
    parameters = [Parameter("mean", -9, 9, origin=None), Parameter("sd", 0.1, 9), Parameter("held", 2, 2)]
    curvature = curvature_from(np.array([z, z * z - 1, z]) / sd, parameters, np.array([0.0, sd, 2.0]))
    np.testing.assert_allclose(curvature[:2, :2] / len(z), np.diag([sd**-2, 2]), rtol=0.05, atol=0.01)
    assert curvature[2].tolist() == [0, 0, 1]
