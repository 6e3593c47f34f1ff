"""The generic parameters that USGS publishes for each tectonic regime (Garcia et al. 2012).

The values are those of USGS's forecasting software, opensha-oaf. For Reasenberg and Jones's formula they come
from Page et al. (2016) and, in California, Hardebeck et al. (2018). For ETAS they come from van der Elst et
al. (2022).
"""

from typing import NamedTuple


class Etas(NamedTuple):
    """The mean and deviation of a, for events from `lowest` to `highest` in magnitude."""

    a: float
    sigma: float
    lowest: float = 4.5
    highest: float = 9.0


class Generic(NamedTuple):
    """Reasenberg and Jones's a, p and c (days). Var(a) is sigma0^2 + sigma1^2 / 10^max(magnitude, 6)."""

    a: float
    sigma0: float
    sigma1: float
    p: float
    c: float = 0.018


class Network(NamedTuple):
    """The completeness t days after a magnitude M is max(`Mcat`, `F` M - `G` - `H` log10 t)."""

    Mcat: float
    F: float
    G: float
    H: float


class Regime(NamedTuple):
    etas: Etas
    generic: Generic
    network: Network = Network(4.6, 0.5, 0.25, 1.0)


def _californian(generic: Generic) -> Regime:
    return Regime(Etas(-2.35, 0.302, lowest=2.5), generic, Network(3.0, 1.0, 4.5, 0.75))


_STABLE = Regime(Etas(-2.364, 0.71), Generic(-2.85, 0.49, 870, 0.73))
_OCEANIC = Regime(Etas(-3.302, 0.337), Generic(-3.04, 0.49, 650, 0.97))

REGIMES = {
    "ANSR-ABSLDEC": Regime(Etas(-2.2, 0.307), Generic(-2.29, 0.49, 560, 1.01)),
    "ANSR-ABSLOCB": Regime(Etas(-2.52, 0.341), Generic(-2.82, 0.49, 890, 0.64)),
    "ANSR-ABSLSHC": Regime(Etas(-2.652, 0.467), Generic(-2.85, 0.49, 800, 1.06)),
    "ANSR-DEEPCON": Regime(Etas(-2.23, 0.319), Generic(-2.13, 0.49, 250, 0.98)),
    "ANSR-HOTSPOT": Regime(Etas(-3.143, 0.572), Generic(-3.0, 0.49, 680, 1.12)),
    "ANSR-OCEANBD": Regime(Etas(-2.959, 0.417), Generic(-3.19, 0.49, 500, 1.08)),
    "ANSR-SHALCON": Regime(Etas(-2.463, 0.302), Generic(-2.42, 0.49, 570, 0.98)),
    "SCR-GENERIC": _STABLE,
    "SCR-ABVSLAB": _STABLE,
    "SOR-GENERIC": _OCEANIC,
    "SOR-ABVSLAB": _OCEANIC,
    "SZ-GENERIC": Regime(Etas(-2.268, 0.292, highest=9.5), Generic(-2.47, 0.49, 570, 0.88)),
    "SZ-INLBACK": Regime(Etas(-2.47, 0.387, highest=9.5), Generic(-2.43, 0.49, 640, 0.86)),
    "SZ-ONSHORE": Regime(Etas(-2.282, 0.371, highest=9.5), Generic(-2.34, 0.49, 500, 0.81)),
    "SZ-OUTERTR": Regime(Etas(-2.298, 0.386, highest=9.5), Generic(-2.42, 0.49, 540, 0.92)),
    "CAL-SCSN": _californian(Generic(-2.3, 0.5, 0, 0.83, 0.0033)),
    "CAL-NCSS": _californian(Generic(-2.64, 0.48, 0, 0.96, 0.012)),
    "CAL-MENDOCINO": _californian(Generic(-3.18, 0.47, 0, 1.15, 0.05)),
    "CAL-HYDROTHERMAL": _californian(Generic(-1.79, 0.29, 0, 0.94, 0.026)),
}

ANYWHERE = Regime(Etas(-2.43, 0.395, highest=9.5), REGIMES["ANSR-SHALCON"].generic)
"""The global average. Reasenberg and Jones's formula has none, and takes shallow active continents."""
