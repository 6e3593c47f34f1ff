"""An experiment's replicates: storing them, and their bias, spread and coverage."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from omori.experiments.trial import Trial, draw
from omori.experiments.truths import Truth
from omori.support.arrays import Floats
from omori.support.files import PathLike, atomic, check_version

FORMAT_VERSION = 1
KEYS = ["case", "estimator", "quantity", "element"]


@dataclass(frozen=True)
class Results:
    table: pd.DataFrame
    design: Mapping[str, Any]
    capped: bool = False

    @classmethod
    def gather(cls, batches: Sequence["Results"], capped: bool) -> "Results":
        table = pd.concat([batch.table for batch in batches])
        table = table.sort_values(["case", "replicate"], kind="stable", ignore_index=True)
        return cls(table, batches[0].design, capped)

    def save(self, path: PathLike) -> None:
        table = self.table.copy(deep=False)
        table.attrs = {"format_version": FORMAT_VERSION, "design": self.design, "capped": self.capped}
        with atomic(path) as partial:
            table.to_parquet(partial, index=False, compression="zstd")

    @classmethod
    def load(cls, path: PathLike) -> "Results":
        table = pd.read_parquet(path)
        header, table.attrs = table.attrs, {}
        check_version(path, header["format_version"], FORMAT_VERSION)
        return cls(table, header["design"], header["capped"])

    @property
    def replicates(self) -> int:
        return int(self.table["replicate"].nunique())

    @property
    def varied(self) -> pd.DataFrame:
        """For each case, the settings that the grid varies. Lists and mappings are written as JSON."""
        rows = [case["varied"].items() for case in self.design["cases"]]
        plain = [{key: json.dumps(v) if isinstance(v, list | dict) else v for key, v in row} for row in rows]
        return pd.DataFrame(plain, index=pd.RangeIndex(len(rows), name="case"))

    @property
    def interval_kinds(self) -> list[str]:
        return [name.removeprefix("low_") for name in self.table if name.startswith("low_")]

    @cached_property
    def _groups(self) -> Any:
        return self.table.groupby(KEYS[:3], sort=False)

    def array(self, estimator: str, quantity: str, column: str = "estimate", case: int = 0) -> Floats:
        """A column by replicate (rows) and element (columns). NaN for a replicate that failed."""
        rows = self._groups.get_group((case, estimator, quantity))
        values = np.full((self.replicates, rows["element"].max() + 1), np.nan)
        values[rows["replicate"], rows["element"]] = rows[column]
        return values

    def trial(self, number: int = 0, case: int = 0) -> Trial:
        """The catalog of one replicate, drawn again."""
        settings = self.design["cases"][case]
        return draw(Truth.of(settings["truth"]), settings["observed"], self.design["key"], number)

    @cached_property
    def summary(self) -> pd.DataFrame:
        """The content of `summary.csv`. A hook's quantities that start with an underscore are left out."""
        rows = self.table[~self.table["quantity"].str.startswith("_")]
        error = rows["estimate"] - rows["truth"]
        means = {"from": rows["from"], "to": rows["to"], "truth": rows["truth"], "mean": rows["estimate"]}
        means |= {"bias": error, "rmse": error**2} | ({"mean_se": rows["se"]} if "se" in rows else {})
        for kind in self.interval_kinds:
            low, high, truth = rows[f"low_{kind}"], rows[f"high_{kind}"], rows["truth"]
            covers = ((low <= truth) & (truth <= high)).astype(float)
            means[f"coverage_{kind}"] = covers.where(low.notna() & error.notna())
        groups = pd.DataFrame(means).groupby([rows[key] for key in KEYS], sort=False)
        summary = groups.mean()
        summary.insert(2, "replicates", groups["mean"].count())
        summary.insert(6, "sd", groups["mean"].std())
        summary = summary.assign(rmse=np.sqrt(summary["rmse"]), capped=self.capped).reset_index()
        return self.varied.reset_index().merge(summary, on="case")
