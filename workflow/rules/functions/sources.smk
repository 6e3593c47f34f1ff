# Where a study's catalog comes from.

import re
import sys
from types import SimpleNamespace

from snakemake.exceptions import WorkflowError

import omori.settings.config
import omori.settings.schemas


def catalog_source(wildcards):
    """The file that a study's catalog is read from."""
    source = STUDIES[wildcards.study]["catalog"]["source"]
    if source == "simulation":
        return f"results/{wildcards.study}/simulated.csv"
    if source == "ridgecrest":
        return str(omori.settings.config.ridgecrest_sample())
    if downloaded(wildcards):
        return f"results/{wildcards.study}/download.zip"
    if source in [f"results/{name}/cleaned.parquet" for name in STUDIES if name != wildcards.study]:
        return source
    if is_service(source):
        return data_file(wildcards.study, ".csv", ".csv.gz")
    if found := re.search(r"<\w+>|\{\w+\}", source):
        raise WorkflowError(
            f"studies.{wildcards.study}.catalog.source: Snakemake takes the {found[0]} in {source} for a variable. "
            "Rename the file."
        )
    if not Path(source).expanduser().is_file():
        raise WorkflowError(f"studies.{wildcards.study}.catalog.source: {source} does not exist.")
    return str(Path(source).expanduser())


def is_service(source):
    return bool(
        re.match(omori.settings.schemas.schema("catalog")["if"]["properties"]["source"]["pattern"], source)
    )


def downloaded(wildcards):
    """Whether a study's catalog is to be downloaded."""
    return is_service(STUDIES[wildcards.study]["catalog"]["source"]) and "data" not in SETTINGS


def data_file(stem, *suffixes):
    """The file in the `data` folder that stands in for a download."""
    paths = [Path(SETTINGS["data"], stem + suffix).expanduser() for suffix in suffixes]
    for path in paths:
        if path.is_file():
            return str(path)
    raise WorkflowError(f"data: there is no {' or '.join(map(str, paths))} to read instead of a download.")


def region_file(wildcards):
    """The polygon file that bounds a study, if one does."""
    region = STUDIES[wildcards.study]["catalog"].get("region")
    return region if isinstance(region, str) and Path(region).is_file() else []


def download_query(wildcards):
    """What to download. A setting that does not change this does not rerun the download."""
    from omori.catalog.download.study import download_settings  # slow to import

    try:
        query = download_settings(STUDIES[wildcards.study])
    except omori.OmoriError as error:
        raise WorkflowError(f"studies.{wildcards.study}.catalog: {error}") from None
    if CACHING and not (query["end"] or query["snapshot"]):
        raise WorkflowError(
            f"studies.{wildcards.study}.catalog: with --cache, set `end` or `snapshot`. "
            "Otherwise the cache would pass off an old download as the catalog up to today."
        )
    return query


def check_sources(study):
    """Stop now for what the input functions would raise later, when Snakemake would add a traceback."""
    try:
        catalog_source(wildcards := SimpleNamespace(study=study))
        if downloaded(wildcards):
            download_query(wildcards)
    except WorkflowError as error:
        sys.exit(f"Error: {error}")
