"""Whether a fit shows triggering at all, and whether that could run away."""

import numpy as np

from omori.estimation.model import Model
from omori.support.arrays import Floats

_EVEN_SHARES = np.append(0.0, np.geomspace(1e-3, 0.3, 6))


def gains_over_background(model: Model, rates: Floats, total: float, n_parameters: int) -> bool:
    """Whether by AIC a fit beats its own background, scaled up to hold every event.

    `rates` are the background's at the targets, and `total` its events per day. A kernel as wide as the
    region can take over the even part of a map, so the background alone may have a share of that back.
    """
    if not rates.all():
        return True
    even = 1 / model.window.plane.area if model.in_space else 1.0
    alone = max(np.log((1 - share) / total * rates + share * even).sum() for share in _EVEN_SHARES)
    alone += model.n_events * (np.log(model.n_events / model.window.exposure) - 1) + model.window.log_recorded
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
