"""`omori --sample`: a real catalog to try omori on, which needs no network."""

import pandas as pd
import yaml

from omori.settings.config import ridgecrest_sample
from omori.settings.schemas import ROOT

_COLUMNS = {"time_string": "time", "lat": "latitude", "lon": "longitude", "depth": "depth", "M": "magnitude"}


def sample() -> str:
    """The first week of Ridgecrest as CSV. pyCSEP's file lacks the mainshock, which the example supplies."""
    example = yaml.safe_load((ROOT / "config.yaml").read_text(encoding="utf-8"))["studies"]["ridgecrest"]
    aftershocks = pd.read_csv(ridgecrest_sample()).rename(columns=_COLUMNS)
    aftershocks["time"] += "Z"
    events = pd.concat([pd.DataFrame(example["catalog"]["history"]["events"]), aftershocks])
    return events[list(_COLUMNS.values())].to_csv(index=False, lineterminator="\n")
