"""The main figures of a fit, by name."""

from matplotlib.figure import Figure

from omori.declustering.clusters import find_families
from omori.estimation.abilities import Declusters
from omori.estimation.hawkes import Hawkes
from omori.estimation.histogram.model import HistogramModel
from omori.estimation.model import Model
from omori.estimation.omori_fit import EpidemicModel
from omori.models.analytic.model import Analytic
from omori.models.retas.model import Retas
from omori.plots import clusters, declustering, etas, misd, style, time_only
from omori.process.backgrounds.base import Map
from omori.support.errors import OmoriError
from omori.uncertainty.bootstrap import Bootstrap


def triggering(model: Model, bootstrap: Bootstrap | None) -> Figure:
    if isinstance(model, Analytic):
        return time_only.analytic_curves(model, bootstrap)
    if isinstance(model, HistogramModel):
        return misd.histograms(model, bootstrap)
    if isinstance(model, EpidemicModel | Retas):
        return etas.curves(model, bootstrap)
    raise OmoriError(f"a model of the kind {model.kind} has no triggering function to draw.")


def background(model: Model) -> Figure:
    """A map if the background has one, and otherwise its events through time."""
    if isinstance(model, Hawkes) and isinstance(model.background, Map):
        return declustering.background_map(model.background, model.window)
    return declustering.declustered(model)


def largest_clusters(model: Declusters) -> Figure:
    """A map of them, or their family trees in a catalog without places."""
    families = find_families(model)
    shown = clusters.labelled(families.largest(model.events.is_target, len(style.COLOURS)))
    if model.window.region is not None and model.events.has_places:
        return clusters.cluster_map(model, families, shown)
    if not shown:
        raise OmoriError("no event is more likely triggered than not, so there are no clusters to draw.")
    return clusters.family_trees(model, families, shown)
