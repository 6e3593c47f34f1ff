"""The `omori` command: Snakemake on the packaged workflow, in the current folder."""

import json
import os
import sys
from pathlib import Path

from omori import __version__
from omori.settings.schemas import ROOT
from omori.support.errors import OmoriError

HELP = """\
usage: omori CATALOG | CONFIG.yaml | TARGET ...  [Snakemake's options]

Fit Hawkes models to an earthquake catalog. Everything is written to results/ in the current folder.

  omori quakes.csv             fit, decluster and bootstrap, and write results/quakes/report.html
  omori --template > my.yaml   start a config file, for a download, other models or a forecast
  omori my.yaml                build its studies
  omori all                    build the two examples
  omori papers                 regenerate the four papers; or fox2016, adelfio2010, stindl2022, gordon2017
  omori --version

Options go to Snakemake, and come last. For example:

  --cores 4                    without it, every core
  --dry-run                    list the jobs, and run none
  --config replicates=20       cap every count of replicates, for a quick look
  --config data=DIR            read catalogs from DIR instead of downloading them
  --profile slurm              submit the jobs to SLURM
  --unlock                     after a run was killed
"""


def main() -> None:
    arguments = sys.argv[1:]
    if not arguments or {"-h", "--help"} & set(arguments):
        print(HELP, end="")
    elif arguments == ["--version"]:
        print(f"omori {__version__}")
    elif arguments == ["--template"]:
        print((ROOT / "workflow" / "template.yaml").read_text(encoding="utf-8"), end="")
    else:
        try:
            command = [sys.executable, "-m", "snakemake", *snakemake_arguments(arguments)]
        except OmoriError as error:
            sys.exit(f"omori: {error}")
        os.execv(sys.executable, command)


def snakemake_arguments(arguments: list[str]) -> list[str]:
    """The words before the first option name a catalog, config files and targets."""
    count = next((i for i, word in enumerate(arguments) if word.startswith("-")), len(arguments))
    words, options = arguments[:count], arguments[count:]
    if not words and "--unlock" not in options and not {"--config", "-C", "--configfile"} & set(options):
        raise OmoriError("name a catalog, a config file or a target first. See omori --help.")
    targets = [word for word in words if _is_target(word)]
    files = [Path(word) for word in words if word not in targets]
    for file in files:
        if not file.is_file():
            raise OmoriError(f"there is no file {file}.")
    configs = [str(file.absolute()) for file in files if file.suffix.lower() in (".yaml", ".yml")]
    catalogs = [str(file.absolute()) for file in files if str(file.absolute()) not in configs]
    if len(catalogs) > 1:
        raise OmoriError("give one catalog, or list several as the studies of a config file.")
    options = _with_values(options, ("--configfile", "--configfiles"), configs)
    # Snakemake reads the value as YAML, so it is quoted.
    settings = [f"catalog={json.dumps(catalog, ensure_ascii=False)}" for catalog in catalogs]
    options = _with_values(options, ("--config", "-C"), settings)
    if "--profile" not in options:
        options = ["--cores", "all", *options]
    elif options[(at := options.index("--profile") + 1) :][:1] == ["slurm"] and not Path("slurm").is_dir():
        options[at] = str(ROOT / "workflow" / "profiles" / "slurm")
    return [*targets, "--snakefile", str(ROOT / "Snakefile"), *options]


def _is_target(word: str) -> bool:
    """A rule's name, or an output."""
    return word.startswith("results/") or (word.isidentifier() and not Path(word).is_file())


def _with_values(options: list[str], flags: tuple[str, ...], values: list[str]) -> list[str]:
    """Snakemake keeps only the last use of a flag, so `values` join the user's own."""
    used = [i for i, option in enumerate(options) if option in flags]
    if used:
        return [*options[: used[-1] + 1], *values, *options[used[-1] + 1 :]]
    return [*options, flags[0], *values] if values else options
