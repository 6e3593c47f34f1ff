# A study's models, the files that they read, and their batches.

from snakemake.exceptions import WorkflowError

import omori.settings.config


def models(study, ability=None):
    """The names of a study's models, or of those with an ability that their schema's `x-can` lists."""
    named = STUDIES[study]["models"]
    return [
        name
        for name in named
        if ability is None or omori.settings.config.can(named[name]["kind"], ability, named[name])
    ]


def kind_code(*kinds):
    """A param that changes with the code of these kinds of model, which `code` leaves out."""
    return [module_code(f"omori.models.{kind}") for kind in sorted(set(kinds))]


def model_files(wildcards):
    """The fault, mechanism and polygon files that a model's settings name, with the parts of a shapefile."""
    paths = [
        Path(path) for path in omori.settings.config.model_files(setting("models", "{model}")(wildcards))
    ]
    for path in paths:
        if not path.is_file() and str(path) not in DOWNLOADS:
            raise WorkflowError(f"studies.{wildcards.study}.models.{wildcards.model}: {path} does not exist.")
    parts = [path.with_suffix(end) for path in paths if path.suffix == ".shp" for end in (".shx", ".prj")]
    return [str(path) for path in paths + [part for part in parts if part.is_file()]]


def strike_catalog(wildcards):
    """The catalog before selection, for a model that estimates strikes from it."""
    wanted = omori.settings.config.uses_strikes(setting("models", "{model}")(wildcards))
    return f"results/{wildcards.study}/cleaned.parquet" if wanted else []


def replicate_count(study, model):
    return capped(STUDIES[study]["bootstrap"]["replicates"]) if model in models(study, "simulate") else 0


def bootstrap_batches(wildcards):
    """Batches start at multiples of their size, so that more replicates only add batches."""
    count = replicate_count(wildcards.study, wildcards.model)
    size = STUDIES[wildcards.study]["bootstrap"]["batch"]
    folder = f"results/{wildcards.study}/{wildcards.model}/batches"
    return [f"{folder}/bootstrap-{first}-{min(first+size, count)}.npz" for first in range(0, count, size)]


def stated_errors(wildcards):
    """The selected events, for a bootstrap that takes its location errors from them."""
    wanted = STUDIES[wildcards.study]["bootstrap"].get("location_error") == "catalog"
    return f"results/{wildcards.study}/catalog.csv" if wanted else []


def bootstrap_of(wildcards):
    """A model's gathered bootstrap, or no file if it has none."""
    gathered = f"results/{wildcards.study}/{wildcards.model}/bootstrap.npz"
    return gathered if replicate_count(wildcards.study, wildcards.model) else []


def forecast_batches(wildcards):
    jobs = STUDIES[wildcards.study]["forecast"]["jobs"]
    return [
        f"results/{wildcards.study}/{wildcards.model}/batches/forecast-{job+1}-of-{jobs}"
        for job in range(jobs)
    ]
