"""The `omori` command: which of its jobs is meant, and the workflow's files and targets."""

import importlib
import json
import os
import sys
from itertools import pairwise
from pathlib import Path

from omori.cli import flags
from omori.settings.schemas import ROOT
from omori.support.errors import OmoriError
from omori.support.version import __version__

HELP = """\
usage: omori CATALOG | CONFIG.yaml | TARGET ...  [options]

Fit Hawkes models to an earthquake catalog. Everything is written to results/ in the current folder.

  omori quakes.csv               fit, decluster and bootstrap, and write results/quakes/report.html
  omori --sample > quakes.csv    write a real catalog to try: the first week of Ridgecrest, 2019
  omori check quakes.csv         say how the file is read, in seconds
  omori decluster quakes.csv     write the mainshocks
  omori aftershocks quakes.csv   forecast the aftershocks of the largest recent event
  omori usgs --start DATE        download the catalog first; or geonet or jma
  omori --template > my.yaml     start a config file, for several studies or a forecast
  omori my.yaml                  build its studies
  omori all                      build the two examples
  omori papers                   regenerate the four papers; or fox2016, adelfio2010, stindl2022, gordon2017
  omori floatcsep                forecast one window, as a model of a floatCSEP experiment
  omori --version

  --model etas                   the kind of model, or several as misd,etas; without it, misd
  --min-magnitude 3.5            without it, the estimated completeness magnitude
  --start 2000-01-01             in UTC
  --end 2015-01-01               exclusive
  --region -122 -114 32 37       west, east, south and north; or a polygon file
  --output DIR                   write to DIR/results/
  --verbose                      show Snakemake's own messages

Any other option goes to Snakemake, and comes after the files. For example:

  --cores 4                      without it, every core
  --dry-run                      list the jobs, and run none
  --config replicates=20         cap every count of replicates, for a quick look
  --config data=DIR              read catalogs from DIR instead of downloading them
  --profile slurm                submit the jobs to SLURM
"""
_SUBCOMMANDS = ("check", "decluster", "aftershocks", "floatcsep")
"""Each is a module here, with `main(arguments)`."""
_AGENCIES = ("usgs", "geonet", "jma")


def main(examples: bool = False) -> None:
    """With `examples`, naming nothing builds the default target, as Snakemake would."""
    arguments = sys.argv[1:]
    try:
        if arguments and arguments[0] in _SUBCOMMANDS and not Path(arguments[0]).is_file():
            importlib.import_module(f"omori.cli.{arguments[0]}").main(arguments[1:])
        elif not (arguments or examples) or {"-h", "--help"} & set(arguments):
            print(HELP, end="")
        elif arguments == ["--version"]:
            print(f"omori {__version__}")
        elif arguments == ["--template"]:
            print((ROOT / "workflow" / "template.yaml").read_text(encoding="utf-8"), end="")
        elif arguments == ["--sample"]:
            from omori.cli.sample import sample  # slow to import

            print(sample(), end="")
        else:
            chosen, rest = flags.split(arguments)
            rest = snakemake_arguments(rest, examples)
            from omori.cli.workflow import run  # slow to import

            run(rest, chosen)
    except (OmoriError, OSError) as error:
        sys.exit(f"omori: {error}")
    except KeyboardInterrupt:
        sys.exit(130)


def snakemake_arguments(arguments: list[str], examples: bool = False) -> list[str]:
    """The words before the first option name a catalog, config files and targets."""
    count = next((i for i, word in enumerate(arguments) if word.startswith("-")), len(arguments))
    words, options = arguments[:count], arguments[count:]
    if not (words or examples or {"--unlock", "--config", "-C", "--configfile"} & set(options)):
        raise OmoriError("name a catalog, a config file or a target first. See omori --help.")
    agencies = [word for word in words if word in _AGENCIES and not Path(word).is_file()]
    targets = [word for word in words if _is_target(word) and word not in agencies]
    files = [Path(word) for word in words if word not in targets + agencies]
    for file in files:
        if not file.is_file():
            raise OmoriError(f"there is no file {file}.")
    configs = [str(file.absolute()) for file in files if file.suffix.lower() in (".yaml", ".yml")]
    catalogs = agencies + [str(file.absolute()) for file in files if str(file.absolute()) not in configs]
    if len(catalogs) > 1:
        raise OmoriError("give one catalog, or list several as the studies of a config file.")
    options = _with_values(options, ("--configfile", "--configfiles"), configs)
    # Snakemake reads the value as YAML, so it is quoted.
    settings = [f"catalog={json.dumps(catalog, ensure_ascii=False)}" for catalog in catalogs]
    options = _with_values(options, ("--config", "-C"), settings)
    return [*targets, "--snakefile", str(ROOT / "Snakefile"), *_with_profile(options)]


def _is_target(word: str) -> bool:
    """A rule's name, or an output."""
    return os.path.normpath(word).startswith("results/") or (word.isidentifier() and not Path(word).is_file())


def _with_profile(options: list[str]) -> list[str]:
    """`slurm` is the packaged profile, unless a folder here has that name."""
    options = [
        part for word in options for part in (word.split("=") if word == "--profile=slurm" else [word])
    ]
    for at, pair in enumerate(pairwise(options), 1):
        if pair == ("--profile", "slurm") and not Path("slurm").is_dir():
            options[at] = str(ROOT / "workflow" / "profiles" / "slurm")
    return options


def _with_values(options: list[str], names: tuple[str, ...], values: list[str]) -> list[str]:
    """Snakemake keeps only the last use of a flag, so `values` join the user's own."""
    used = [i for i, option in enumerate(options) if option in names]
    if used:
        return [*options[: used[-1] + 1], *values, *options[used[-1] + 1 :]]
    return [*options, names[0], *values] if values else options
