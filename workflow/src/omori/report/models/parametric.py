"""What the report says of any model with a few parameters."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from omori.estimation.model import Model
from omori.estimation.prior import has_prior
from omori.experiments.truths import Truth
from omori.report.section import Section, number
from omori.uncertainty.bootstrap import Bootstrap


def parameter_table(
    section: Section,
    model: Model,
    bootstrap: Bootstrap | None,
    meanings: Mapping[str, str],
    truth: Truth | None = None,
    note: str = "",
) -> None:
    """The estimates, the `standard_errors` of the model's details, and the bootstrap's intervals.

    `meanings` says what each parameter is, with its unit. `note` is added to the caption.
    """
    values, errors = model.parameters, model.details()["standard_errors"]
    columns: dict[str, list] = {
        "Parameter": list(values),
        "Estimate": [float(value) for value in values.values()],
        "Standard error": [np.nan if errors.get(name) is None else errors[name] for name in values],
    }
    caption = "Maximum-likelihood estimates, with standard errors from the observed information."
    if has_prior(model.settings):
        caption = (
            "The likeliest values under a weak prior on the shape of the triggering, with standard errors "
            "from the posterior's curvature."
        )
    if np.isnan(columns["Standard error"]).any():
        caption += " A parameter that is fixed, at a bound or undetermined has none."
    if bootstrap:
        bounds = np.array([np.ravel(bootstrap.interval(name)) for name in values])
        columns["Low"], columns["High"] = bounds.T.tolist()
        caption += f" Low and High are the bootstrap's {bootstrap.level * 100:g}% interval."
    if truth:
        true = truth.values(model)
        columns["Truth"] = [true[name].item() if name in true else np.nan for name in values]
    table = pd.DataFrame(columns | {"Meaning": [meanings.get(name, "") for name in values]})
    section.table(table, f"{caption} {note}".strip(), digits=4)


def power_law_meanings(model: Model) -> dict[str, str]:
    return {
        "d": f"Spatial scale, in {model.window.projection.unit} squared",
        "q": "Spatial exponent",
        "gamma": "Growth of the spatial scale with magnitude",
    }


def likelihood_sentence(model: Model) -> str:
    """For a model whose details have `aic` and `n_parameters`."""
    details = model.details()
    return (
        f"The log-likelihood is {number(model.log_likelihood, 7)}. With {details['n_parameters']} "
        f"parameters, the AIC is {number(details['aic'], 7)}."
    )
