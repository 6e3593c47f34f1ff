"""What the report says of a MISD fit in time alone."""

from omori.experiments.truths import Truth
from omori.models.temporal_misd.model import TemporalMisd
from omori.plots import time_only as plots
from omori.report.models.misd import describe_convergence, describe_histograms
from omori.report.section import Section, number
from omori.uncertainty.bootstrap import Bootstrap


def describe(section: Section, model: TemporalMisd, bootstrap: Bootstrap | None, truth: Truth | None) -> None:
    settings = model.settings
    background = {
        "constant": "a constant background",
        "histogram": f"a background of {settings['background_bins']} equal steps",
        "kernel": f"a background smoothed over {number(settings.get('bandwidth', 0))} days",
    }[settings["background"]]
    section.text(
        f"Histogram triggering (MISD) in time alone, over {background}. Its mean is "
        f"{number(model.background.total)} events per day. Lags reach {number(model.layout.lag_edges[-1])} "
        "days, and later aftershocks count as background."
    )
    describe_histograms(section, model, bootstrap, truth)
    section.figure("rate", plots.background_rate(model, bootstrap), "The background rate through time.")
    describe_convergence(section, model)
