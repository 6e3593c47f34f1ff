# What every job needs: its settings, what makes it rerun, its resources, and its errors.

from contextlib import suppress
from functools import cache

import omori.support.fingerprint


def setting(*keys):
    """A param that is one setting of the job's study. The key "{model}" stands for the job's model."""

    def look_up(wildcards):
        value = STUDIES[wildcards.study]
        for key in keys:
            value = value.get(key.format(**wildcards)) if value is not None else None
        return value

    return look_up


def capped(count):
    """A count of replicates, under the `replicates` cap."""
    return min(count, SETTINGS.get("replicates", count))


def kinds_to_rehearse():
    """Those of the studies that run, if a second core may compile their kernels."""
    models = [model for study in SETTINGS["run"] for model in STUDIES[study]["models"].values()]
    cores = workflow.resource_settings.cores or 1
    return sorted({model["kind"] for model in models}) if cores > 1 else []


@cache
def code(script):
    """A param that changes when any library code that a script uses does, so that its job reruns."""
    return omori.support.fingerprint.digest(HERE / "scripts" / f"{script}.py")


def module_code(module):
    """Like `code`, for a module that a script imports by name."""
    return module and omori.support.fingerprint.module_digest(module)


def group_code(group):
    return lambda wildcards: module_code(group["module"])


def contents(wildcards, input):
    """The checksums of a cached job's inputs. The cache itself knows a generated input only by its recipe."""
    if not CACHING:
        return None
    from omori.support.files import checksum  # slow to import

    return [checksum(path) if Path(path).is_file() else None for path in input]


def size_mb(file):
    """A file that is not yet written is taken to be as large as the largest beside it.

    A group of jobs is sent to a cluster before its first job has written the input of the next. Snakemake would
    leave out a resource that it cannot work out, and so ask for too little.
    """
    with suppress(OSError):
        return Path(file).stat().st_size / 1024**2
    with suppress(OSError):
        return max((path.stat().st_size for path in Path(file).parent.glob("[!.]*")), default=0) / 1024**2
    return 0


def growing(base, per_input_mb=0, per_square_mb=0):
    """A resource that follows the size of the job's inputs, and doubles with each retry."""

    def amount(wildcards, input, attempt):
        size = sum(map(size_mb, input))
        return int(base + per_input_mb * size + per_square_mb * size**2) * 2 ** (attempt - 1)

    return amount


def shared_threads(wildcards):
    """Four, but at most half of this machine's cores for a catalog of under 1 MB, or about 10,000 events.

    Such a job gains little from threads. If it asked for every core, it would wait until all others were done.
    On a cluster it stays at four, since the node works it out again and must agree with the submission.
    """
    catalog, cores = Path("results", wildcards.study, "catalog.csv"), workflow.resource_settings.cores
    local = workflow.is_main_process and workflow.local_exec
    if local and cores and catalog.is_file() and size_mb(catalog) < 1:
        return min(max(cores // 2, 1), 4)
    return 4


def written(*patterns):
    """The results that match a pattern, and that this run wrote."""
    paths = [path for pattern in patterns for path in Path("results").glob(pattern)]
    return sorted(path for path in paths if path.stat().st_mtime >= STARTED - 1)


def recent_errors():
    """What the jobs of this run had to say when they failed."""
    texts = (path.read_text(encoding="utf-8", errors="replace") for path in written("*/logs/**/*.log"))
    return [f"\n{text[text.index('Error in ') :]}" for text in texts if "Error in " in text]
