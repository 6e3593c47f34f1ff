"""What the report says of a space-time ETAS fit."""

import pandas as pd

from omori.experiments.truths import Truth
from omori.models.etas.model import Etas
from omori.plots import etas as plots
from omori.process.triggering.extended import SLOPES
from omori.report.intensity import describe_largest
from omori.report.models.footprints import describe_footprints
from omori.report.models.parametric import likelihood_sentence, parameter_table, power_law_meanings
from omori.report.models.temporal_etas import MEANINGS, describe_curves, reference_sentence
from omori.report.section import Section
from omori.uncertainty.bootstrap import Bootstrap

_SCALES = {
    "power_law": "s = d",
    "scaled": "s = d exp(γ (m − m₀))",
    "elliptical": "s = d exp(α (m − m₀)), and ellipses for large events",
}


def describe(section: Section, model: Etas, bootstrap: Bootstrap | None, truth: Truth | None) -> None:
    settings, law = model.settings, model.triggering
    growth = "exp(α (m − m₀))"
    if law.baseline is not None and law.footprints is not None:
        cutoff = law.footprints.cutoff
        growth = f"({growth} + B{f' exp(α ({cutoff:g} − m₀))' * (abs(cutoff - law.m0) > 1e-6)})"
    section.text(
        f"Space-time ETAS over a {settings['background']} background. An event triggers at the rate "
        f"K {growth} (lag + c)^−p, spread in proportion to (1 + r²/s)^−q, with "
        f"{_SCALES[settings['spatial_kernel']]}. {reference_sentence(model)}{likelihood_sentence(model)}"
    )
    if law.baseline is not None:
        section.text(
            "B is a baseline productivity, which every event has whatever its size. The usual ETAS has none, "
            "so its K is larger and its α smaller. Quote B with them."
        )
    if settings.get("taper"):
        section.text("A taper, exp(−lag / τ), ends each sequence.")
    if settings.get("context"):
        section.text(
            "A parent's K, d, c and p depend on its context: the rate at its own time and place, its spacing "
            "from earlier events, and its offset from its likely parents. Each is a logarithm, in standard "
            "deviations. The figures are for an average context."
        )
    slopes = {name: "Slope of log " + name.replace("_by_", " in the ").replace("_", " ") for name in SLOPES}
    meanings = (
        MEANINGS
        | (
            {}
            if law.baseline is None
            else {"K": "Productivity at the reference magnitude, less the baseline"}
        )
        | slopes
        | power_law_meanings(model)
        | {
            "epicentral": "Share of a large shock's aftershocks that do not follow its footprint",
            "baseline": "B: the productivity that does not grow, over that which does at the cutoff",
            "tau": "Time scale of the taper, in days",
            "A": "Direct aftershocks of an event at the reference magnitude",
        }
    )
    notes = []
    if settings["background"] != "uniform":
        notes.append("The standard errors take the background's shape as known.")
    if law.footprints is not None:
        notes.append(
            "The standard error of α takes large shocks to be equally productive, so it can be several times "
            "too small."
        )
    parameter_table(section, model, bootstrap, meanings, truth, " ".join(notes))
    describe_curves(section, model, bootstrap, truth)
    describe_footprints(section, model)
    if rows := model.details().get("ellipses"):
        caption = (
            "Events whose early aftershocks call for a centroid or an ellipse. Each outline holds half of an "
            "event's direct aftershocks, and a line joins its centre to the epicentre (star)."
        )
        section.figure("ellipses", plots.ellipses(model), caption)
        table = pd.DataFrame(rows)[["id", "magnitude", "aftershocks", "axis_ratio", "azimuth"]]
        table.columns = pd.Index(["Event", "Magnitude", "Early aftershocks", "Ratio of axes", "Azimuth"])
        section.table(
            table, "The ellipses. The azimuth of the long axis is in degrees east of north.", folded=True
        )
    describe_largest(section, model)
