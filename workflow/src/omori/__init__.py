"""Hawkes models, declustering and error bars for earthquake catalogs.

The names in `__all__`, and the members of a fitted model that docs/python.md lists, are the public interface.
Every submodule is internal.
"""

import importlib
from typing import TYPE_CHECKING, Any

from omori.support.errors import OmoriError

if TYPE_CHECKING:
    from omori.api.fitting import fit
    from omori.catalog.reading.read import read_catalog
    from omori.estimation.model import load

__version__ = "0.1.0"
__all__ = ["OmoriError", "fit", "load", "read_catalog"]

# Imported on first use, because Snakemake imports this package each time it starts.
_HOMES = {
    "read_catalog": "omori.catalog.reading.read",
    "fit": "omori.api.fitting",
    "load": "omori.estimation.model",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'omori' has no attribute {name!r}")
    return getattr(importlib.import_module(_HOMES[name]), name)
