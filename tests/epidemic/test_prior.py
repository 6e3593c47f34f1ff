import dataclasses

import numpy as np
import pytest
from scipy import optimize, stats

import omori
from epidemic import cases, plain
from epidemic.test_temporal import dense_likelihood
from omori.estimation.optimiser import Normal, Parameter, maximise
from omori.estimation.prior import choose_prior
from omori.report.models.parametric import parameter_table
from omori.report.section import Section
from omori.uncertainty.bootstrap import replicate


@pytest.fixture(scope="module")
def few():
    """Under a hundred events, whose magnitudes hardly vary and so say next to nothing of alpha or gamma."""
    truth = cases.known("scaled", days=300.0)
    events = cases.draw(truth, 0).events
    return dataclasses.replace(events, m=events.m / 50), truth.window


def test_a_normal_likelihood_and_prior_give_the_conjugate_posterior():
    def function(values):
        return -2 * np.sum((values - 3) ** 2), -4 * (values - 3)

    priors = {"free": None, "firm": Normal(1.0, 0.25), "loose": Normal(0.0, 2.0, shift=1.0)}
    parameters = [Parameter(name, -9, 9, None, prior=prior) for name, prior in priors.items()]
    fit = maximise(function, parameters, dict.fromkeys(priors, 0.0))
    assert list(fit.values.values()) == pytest.approx([3, 28 / 20, 12.25 / 4.25])
    np.testing.assert_allclose(np.diag(fit.covariance), [1 / 4, 1 / 20, 1 / 4.25])
    assert fit.log_likelihood == pytest.approx(function(np.array(list(fit.values.values())))[0])
    (said,) = fit.warnings
    assert "less than the prior does about firm." in said


def test_the_fit_is_the_mode_of_the_posterior_in_the_manual(sample, temporal):
    def values(z):
        return np.where(np.arange(5) == 3, z, np.exp(z))

    def log_posterior(z):
        log_prior = stats.norm.logpdf(z[2:], [np.log(0.005), 1.5, np.log(1.1)], [2.5, 0.7, 0.2]).sum()
        return dense_likelihood(values(z), *sample) + log_prior

    z = optimize.minimize(lambda z: -log_posterior(z), [-1.6, -4, -4, 1, 0.2], method="BFGS").x
    found = np.array(list(temporal.parameters.values()))
    np.testing.assert_allclose(found, values(z), rtol=1e-3)
    assert temporal.log_likelihood == pytest.approx(dense_likelihood(found, *sample), abs=1e-4)
    information = -plain.slopes(lambda at: plain.slopes(log_posterior, at, 1e-3), z, 1e-3)
    errors = np.sqrt(np.diag(np.linalg.inv(information))) * np.where(np.arange(5) == 3, 1, found)
    np.testing.assert_allclose(list(temporal.estimate.standard_errors.values()), errors, rtol=5e-3)


def test_auto_is_for_small_catalogs_of_earthquakes(sample):
    events, auto = sample[0], {"prior": "auto"}
    many = events[np.sort(np.tile(np.arange(len(events)), 4))]
    assert choose_prior(events, auto) == choose_prior(many, {"prior": "weak"}) == "weak"
    assert choose_prior(many, auto) == choose_prior(events, auto | {"neighbours": 5}) == "none"
    assert choose_prior(dataclasses.replace(events, m=events.m * np.nan), auto) == "none"


@pytest.mark.parametrize("kind", ["etas", "retas"])
def test_what_the_catalog_leaves_open_stays_usual_and_is_named(few, kind):
    settings = {"background": "uniform", "spatial_kernel": "scaled"}
    weak, none = (cases.fit(kind, *few, **settings, prior=prior) for prior in ("auto", "none"))
    assert {none.parameters["alpha"], none.parameters["gamma"]} & {0, 10}
    assert [weak.parameters["alpha"], weak.parameters["gamma"]] == pytest.approx([1.5, 1.2], abs=0.15)
    (said,) = [sentence for sentence in weak.warnings if "prior" in sentence]
    assert "alpha" in said and "gamma" in said and "prior" not in " ".join(none.warnings)


def test_replicates_do_not_agree_on_what_the_catalog_leaves_open(few):
    model = cases.fit("temporal_etas", *few)
    alphas = replicate(model, 1, "study", range(60)).values["alpha"]
    assert alphas.std() == pytest.approx(model.estimate.standard_errors["alpha"], rel=0.25)
    assert replicate(model, 1, "study", [7]).values["alpha"] == alphas[7]


def test_a_fixed_parameter_stays_and_a_gaussian_kernel_has_no_prior(few):
    assert cases.fit("temporal_etas", *few, fixed={"p": 2}).parameters["p"] == 2
    assert cases.fit("retas", *few, spatial_kernel="gaussian", prior="weak").settings["prior"] == "none"


def test_a_fit_stored_without_the_setting_refits_by_maximum_likelihood(sample, tmp_path):
    model = cases.fit("temporal_etas", *sample, prior="none")
    settings = {key: value for key, value in model.settings.items() if key != "prior"}
    dataclasses.replace(model, settings=settings).save(tmp_path / "model.npz")
    again = omori.load(tmp_path / "model.npz").model.refit(sample[0])
    assert again.parameters == pytest.approx(model.parameters, rel=1e-4)


@pytest.mark.parametrize("prior", ["weak", "none"])
def test_the_report_names_the_estimator(sample, prior, tmp_path):
    with Section("", tmp_path) as section:
        parameter_table(section, cases.fit("temporal_etas", *sample, prior=prior), None, {})
    text = (tmp_path / "section.json").read_text()
    assert ("weak prior" in text, "Maximum-likelihood" in text) == (prior == "weak", prior == "none")
