"""How large a configuration, and the work that it asks for, may be. Single counts are limited in the schemas.

Snakemake imports this on every run, so it imports nothing heavy.
"""

import math
from collections.abc import Mapping
from typing import Any

from omori.support.errors import OmoriError

MAX_BYTES = 16 * 1024**2
MAX_DEPTH = 50
MAX_VALUES = 1_000_000  # with every alias written out
MAX_CASES = 10_000  # of one experiment
MAX_BATCHES = 10_000  # of one bootstrap or experiment

TOO_DEEP = f"it is nested more than {MAX_DEPTH} deep, which is the limit."
TOO_MANY = f"it holds more than {MAX_VALUES:,} values once its aliases are written out, which is the limit."


def check_size(config: Any) -> None:
    """Refuse a configuration that is too deep or too large to walk through. One that holds itself is both."""
    level, count = [config], 1
    for _ in range(MAX_DEPTH + 1):
        nested = [item for item in level if isinstance(item, dict | list | tuple)]
        if not nested:
            return
        if (count := count + sum(map(len, nested))) > MAX_VALUES:
            raise OmoriError(TOO_MANY)
        level = [part for item in nested for part in (item.values() if isinstance(item, dict) else item)]
    raise OmoriError(TOO_DEEP)


def check_work(config: Mapping[str, Any]) -> None:
    """Refuse a complete configuration that has too many jobs or cases to plan."""
    batched = {f"studies.{name}.bootstrap": study["bootstrap"] for name, study in config["studies"].items()}
    for name, experiment in config["experiments"].items():
        grid = experiment["grid"]
        cases = math.prod(map(len, grid.values())) if isinstance(grid, Mapping) else len(grid)
        if cases > MAX_CASES:
            raise OmoriError(
                f"experiments.{name}.grid: it has {cases:,} cases, and the limit is {MAX_CASES:,}."
            )
        batched[f"experiments.{name}"] = experiment
    for where, settings in batched.items():
        if (jobs := math.ceil(settings["replicates"] / settings["batch"])) > MAX_BATCHES:
            raise OmoriError(
                f"{where}: it takes {jobs:,} jobs, and the limit is {MAX_BATCHES:,}. Raise `batch`."
            )
