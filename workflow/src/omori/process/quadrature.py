"""Integrating a rate that jumps at each event and then falls as a power of the time since."""

import numpy as np

from omori.support.arrays import Floats

_PANEL = 2.5  # in the logarithm


def nodes_between(edges: Floats, short: float = 3e-4, order: int = 2) -> tuple[Floats, Floats]:
    """Times and weights of Gauss's rule between ordered `edges`, in log(days since the last + `short`)."""
    points, weights = np.polynomial.legendre.leggauss(order)
    span = np.log1p(np.diff(edges) / short)
    panels = np.ceil(span / _PANEL).astype(int)
    gap = np.repeat(np.arange(len(span)), panels)
    number = np.arange(len(gap)) - (np.cumsum(panels) - panels)[gap]
    width = (span[gap] / panels[gap])[:, None]
    lags = short * np.expm1(width * (number[:, None] + (1 + points) / 2))
    return (edges[gap, None] + lags).ravel(), (width / 2 * weights * (lags + short)).ravel()
