# The inputs of experiments, and of the papers that are built on them.

from functools import cache

from snakemake.exceptions import WorkflowError

import omori.settings.experiments


@cache
def design(experiment):
    """All that decides an experiment's replicates, other than their number."""
    settings = SETTINGS["experiments"][experiment]
    return {
        "cases": omori.settings.experiments.cases(settings, experiment),
        "key": [SETTINGS["seed"], settings.get("catalogs", experiment)],
        "bootstrap": {**settings["bootstrap"], "replicates": capped(settings["bootstrap"]["replicates"])},
        "hook": None if experiment in config.get("experiments", {}) else HOOKS.get(experiment),
    }


def experiment_files(wildcards):
    """The files that an experiment's truths and estimators name."""
    return omori.settings.experiments.files(design(wildcards.experiment)["cases"])


def experiment_kinds(wildcards):
    cases = design(wildcards.experiment)["cases"]
    return kind_code(*(model["kind"] for case in cases for model in case["estimators"].values()))


def experiment_batches(wildcards):
    settings = SETTINGS["experiments"][wildcards.experiment]
    count, size = max(capped(settings["replicates"]), 1), settings["batch"]
    folder = f"results/experiments/{wildcards.experiment}/batches"
    return [f"{folder}/{first}-{min(first+size, count)}.parquet" for first in range(0, count, size)]


def experiment_is_capped(wildcards):
    settings = SETTINGS["experiments"][wildcards.experiment]
    most = max(settings["replicates"], settings["bootstrap"]["replicates"])
    return capped(most) < most


def paper_inputs(paper, group):
    """The input function of a group of a paper's items. One that has no data reads nothing."""

    def inputs(wildcards):
        for part in ("studies", "experiments"):
            for name in set(PAPERS[paper][part]) & set(config.get(part) or {}):
                raise WorkflowError(f"{part}.{name} hides that of {paper}. Rename yours to build the paper.")
        if SETTINGS.get("replicates", 2) < 2:
            raise WorkflowError("replicates: a paper needs at least 2.")
        return {} if group["missing"] else group["inputs"]

    return inputs
