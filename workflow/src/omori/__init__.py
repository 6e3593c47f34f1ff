"""Hawkes models, declustering, error bars and forecasts for earthquake catalogs.

The names in `__all__`, and their members that docs/python.md lists, are the public interface. Every submodule
is internal.
"""

import importlib
from typing import TYPE_CHECKING, Any

from omori.support.errors import OmoriError
from omori.support.version import __version__ as __version__

if TYPE_CHECKING:
    from omori.api.aftershocks import aftershocks
    from omori.api.declustering import decluster
    from omori.api.fit import Fit
    from omori.api.fitting import fit, load
    from omori.api.forecast import Forecast
    from omori.catalog.reading.read import read_catalog

__all__ = ["Fit", "Forecast", "OmoriError", "aftershocks", "decluster", "fit", "load", "read_catalog"]

# Imported on first use, because Snakemake imports this package each time it starts.
_HOMES = {
    "Fit": "api.fit",
    "Forecast": "api.forecast",
    "aftershocks": "api.aftershocks",
    "decluster": "api.declustering",
    "fit": "api.fitting",
    "load": "api.fitting",
    "read_catalog": "catalog.reading.read",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'omori' has no attribute {name!r}")
    return getattr(importlib.import_module(f"omori.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
