"""Whether a fit shows triggering at all, and whether that could run away."""

import numpy as np

from omori.estimation.model import Model
from omori.support.arrays import Floats


def gains_over_background(model: Model, rates: Floats, total: float, n_parameters: int) -> bool:
    """Whether by AIC a fit beats its own background, scaled up to hold every event.

    `rates` are the background's at the targets, and `total` its events per day.
    """
    if not rates.all():
        return True
    alone = np.log(rates * model.n_events / model.window.exposure / total).sum() - model.n_events
    alone += model.window.log_recorded
    return bool(model.log_likelihood - alone >= n_parameters - 1)


def triggering_cautions(model: Model) -> list[str]:
    if not model.shows_triggering:
        return [
            "By AIC the background alone fits as well, so the catalog gives no clear sign of triggering. "
            "Do not rely on the branching ratio or the declustering."
        ]
    if (ratio := model.branching_ratio_in_window) < 1:
        return []
    return [
        f"The fit is supercritical: an event has {ratio:.3g} direct aftershocks on average within the "
        "window's length, so a cascade need never die out. It can describe the catalog, but long simulations "
        "of it may run away. One great sequence, or poorly exposed bins, can cause this."
    ]
