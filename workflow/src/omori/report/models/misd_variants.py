"""What the report says of a MISD fit's strikes, directions and classes."""

import numpy as np
import pandas as pd

from omori.models.misd.model import Misd
from omori.plots import misd_variants as plots
from omori.process.triggering.strikes import StrikeField
from omori.report.section import Section, number
from omori.uncertainty.bootstrap import Bootstrap

_FEWEST = 19  # null catalogs, for a p-value to be able to reach 0.05
_BETWEEN = {
    "direction": "directions from the strike",
    "magnitude": "the parents' magnitudes",
    "latitude": "latitudes",
    "region": "regions",
    "fault": "parents near faults and away from them",
    "classes": "all the classes",
}


def describe_variants(section: Section, model: Misd, bootstrap: Bootstrap | None) -> None:
    layout = model.layout
    bars = f"{bootstrap.level * 100:g}% bootstrap intervals" if bootstrap else "95% binomial intervals"
    if layout.strikes is not None:
        _describe_strikes(section, model, layout.strikes)
    if layout.to_fault:
        caption = (
            "Each likely aftershock and its likeliest parent. In this fit, r is the distance to the line."
        )
        section.figure("fault_distances", plots.fault_distances(model), caption)
    if layout.directions > 1:
        section.heading("Direction")
        caption = (
            f"h around a parent whose strike runs from left to right, mirrored from one quadrant. The radius "
            f"is in {model.window.projection.unit}, on a logarithmic scale. Grey rings hold too few pairs."
        )
        section.figure("polar", plots.polar(model), caption)
        caption = f"h along the strike and across it, with {bars}."
        if np.count_nonzero(model.parents_per_class) > plots.MOST_PANELS:
            caption += f" The first {plots.MOST_PANELS} classes that hold events."
        section.figure("directions", plots.by_direction(model, bootstrap), caption)
    if layout.classes is not None and layout.shape[2] > 1:
        _describe_classes(section, model, bootstrap, bars)
    if model.comparisons:
        _describe_comparisons(section, model, bootstrap)


def _describe_strikes(section: Section, model: Misd, field: StrikeField) -> None:
    targets = model.events.targets
    lines = field.lines(targets.x, targets.y, targets.t)
    few = np.sum(lines.neighbours < field.min_neighbours)
    section.heading("Strikes")
    smallest = f" of magnitude {field.sources.m.min():g} and up" if np.isfinite(field.sources.m).all() else ""
    section.text(
        f"Each event's strike is a line ({field.method}) through the {'earlier ' * field.earlier_only}events "
        f"within {number(field.radius)} {model.window.projection.unit} of it, out of {len(field.sources):,}"
        f"{smallest}. The median R² is {np.median(lines.r_squared):.2f}. For "
        f"{np.sum(lines.radius > field.radius):,} events the radius was doubled until it held "
        f"{field.min_neighbours} neighbours." + (f" Of those, {few:,} have fewer even so." if few else "")
    )
    if field.method == "pooled":
        shared = min(field.pool_size, len(field.sources))
        section.text(f"Lines are averaged over about {shared:,} nearby events, as cross-validation chose.")
    if field.given is not None:
        given = field.given.reaches(targets.x, targets.y).sum()
        section.text(
            f"For {given:,} events, the strike of a mechanism or a mapped fault takes the line's place."
        )
    caption = "Local strikes. Where events crowd, only that of the largest is drawn."
    section.figure("strikes", plots.strike_map(model, lines), caption)


def _describe_classes(section: Section, model: Misd, bootstrap: Bootstrap | None, bars: str) -> None:
    layout = model.layout
    assert layout.classes is not None and layout.distance_edges is not None
    section.heading("Classes of parent")
    if set(layout.classes.factors) != {"magnitude"}:
        section.figure("class_map", plots.class_map(model), "The events by class.")
    section.figure("classes", plots.by_class(model, bootstrap), f"h for each class of parent, with {bars}.")
    shares = np.pad(model.triggering.space_mass.sum(axis=2).cumsum(axis=1), ((0, 0), (1, 0)))
    medians = [np.interp(0.5, share, layout.distance_edges) for share in shares]
    columns = {
        "Class": layout.class_names,
        "Parents": model.parents_per_class,
        "Direct aftershocks": np.einsum("kacrd->c", model.pair_mass),
        f"Median distance ({model.window.projection.unit})": np.where(
            model.parents_per_class, medians, np.nan
        ),
    }
    section.table(pd.DataFrame(columns), "The classes.")


def _describe_comparisons(section: Section, model: Misd, bootstrap: Bootstrap | None) -> None:
    section.heading("Does h differ?")
    rows = []
    for name, test in model.comparisons.items():
        p_value = bootstrap.p_value(name) if bootstrap else np.nan
        nominal = "below 1e-300" if test.p_value < 1e-300 else number(test.p_value, 2)
        rows.append(
            (_BETWEEN[name].capitalize(), test.chi_squared, test.degrees_of_freedom, nominal, p_value)
        )
        count = np.isfinite(bootstrap.null[name]).sum() if bootstrap else 0
        if count >= _FEWEST and np.isfinite(p_value):
            verdict = "differs" if p_value <= 0.05 else "is not shown to differ"
            section.finding(
                f"The spread of aftershocks {verdict} between {_BETWEEN[name]}: the bootstrap p-value is "
                f"{number(p_value, 2)}, from {count:,} catalogs."
            )
    columns = ["Between", "χ²", "Degrees of freedom", "Nominal p-value", "Bootstrap p-value"]
    section.table(pd.DataFrame(rows, columns=columns), "Chi-squared comparisons of h.")
    section.text(
        "The nominal p-value treats weighted pairs as independent counts, and is too small. The bootstrap "
        "p-value ranks the statistic among catalogs simulated with one h for all classes and directions, so "
        "it cannot fall below 1 / (replicates + 1)."
    )
    if "direction" in model.comparisons and model.layout.strikes and not model.layout.strikes.earlier_only:
        section.warning(
            "Strikes are fitted to the same aftershocks whose directions h describes, so even isotropic "
            "triggering looks aligned. Judge it by the bootstrap p-value, or set strikes.earlier_only."
        )
