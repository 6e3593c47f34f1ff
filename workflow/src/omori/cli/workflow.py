"""Running Snakemake in this process, with its messages sent to a log and a few lines shown instead."""

import argparse
import hashlib
import io
import json
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr
from datetime import datetime
from pathlib import Path
from typing import Any, TextIO

import snakemake.cli
import yaml
from snakemake.exceptions import print_exception
from snakemake.logging import logger
from snakemake.utils import update_config

from omori.cli import flags, outcome
from omori.cli.display import showing
from omori.cli.jobs import Jobs
from omori.settings import limits
from omori.settings.config_file import read_config
from omori.settings.schemas import ROOT
from omori.support import locks
from omori.support.errors import OmoriError

# Whoever gives one of these options wants to see what Snakemake prints.
_TALKATIVE = ("dryrun", "printshellcmds", "debug", "debug_dag", "show_failed_logs", "logger", "edit_notebook")


def run(arguments: list[str], chosen: argparse.Namespace) -> None:
    """Run the workflow with Snakemake's `arguments` and omori's own flags. A failure exits."""
    parser, options = _parsed(arguments, chosen.verbose)
    if options.cores is None and not (options.profile and options.jobs):
        options.cores = snakemake.cli.parse_cores("all")
    given = _settings(options)
    for path in flags.forecast_files(given):  # now, and not once every fit has been waited for
        from omori.forecast.gridded import check_size  # slow to import

        check_size(path)
    folder = _lay_over(options, chosen, given)
    locks.clear_dead_locks(folder)
    if chosen.verbose or options.quiet is not None or any(getattr(options, name) for name in _TALKATIVE):
        sys.exit(not _snakemake(parser, options))

    log = folder / ".snakemake" / "log" / f"{datetime.now():%Y-%m-%dT%H%M%S.%f}.omori.log"
    log.parent.mkdir(parents=True, exist_ok=True)
    logger.addFilter(jobs := Jobs(folder, options.cores or 1))
    with _errors_to(log) as terminal, showing(jobs, terminal):
        try:
            succeeded = _snakemake(parser, options)
        except SystemExit as refusal:  # the Snakefile's own, for settings that are not valid
            succeeded = not refusal.code
            if isinstance(refusal.code, str):
                jobs.errors.append(refusal.code)
                print(refusal.code, file=sys.stderr)
    if not (jobs.planned or jobs.errors):  # an option such as --lint or --unlock, which runs no job
        sys.stderr.write(log.read_text(encoding="utf-8", errors="replace"))
        sys.exit(not succeeded)
    if not succeeded:
        sys.exit(outcome.failure(jobs, log))
    outcome.print_success(
        jobs, [] if options.targets and options.targets != ["all"] else _pages(given, folder)
    )


def _parsed(arguments: list[str], verbose: bool) -> tuple[Any, Any]:
    """Snakemake's options, with those of any profile. It would print its whole usage for a wrong one."""
    try:
        with redirect_stderr(said := io.StringIO()):
            parser, options = snakemake.cli.parse_args(arguments)
    except SystemExit as stop:
        if not stop.code:
            raise
        cause = said.getvalue().rpartition("error: ")[2].strip().rstrip(".")
        raise OmoriError(f"{cause}. See omori --help, and snakemake --help.") from None
    except Exception as error:  # Snakemake raises many kinds
        raise OmoriError(str(error)) from None
    sys.stderr.write(said.getvalue() if verbose else "")
    return parser, options


def _settings(options: Any) -> dict[str, Any]:
    """What the user has set, read safely before Snakemake reads it."""
    given: dict[str, Any] = {}
    for path in options.configfile or []:
        update_config(given, read_config(path))
    try:
        limits.check_size(entries := snakemake.cli.parse_config(options.config))
    except Exception as error:
        raise OmoriError(f"--config: {error}") from None
    update_config(given, entries)
    return given


def _lay_over(options: Any, chosen: argparse.Namespace, given: dict[str, Any]) -> Path:
    """Hand the flags to Snakemake as a last config file, and give the folder that it will work in."""
    settings = {}
    if chosen.output:
        options.directory, settings = chosen.output.absolute(), flags.anchored(given)
        if "data" in settings:
            settings["data"] = os.path.abspath(os.path.expanduser(str(settings["data"])))
        # `--config` outranks every file, so its paths must be absolute too.
        named = snakemake.cli.parse_config(options.config).keys() & {"catalog", "data"}
        options.config = [
            *(options.config or []),
            *(f"{key}={json.dumps(settings[key], ensure_ascii=False)}" for key in named if settings[key]),
        ]
    update_config(settings, flags.overlay(chosen, given))
    folder = Path(options.directory or ".").absolute()
    if settings:
        text = yaml.safe_dump(settings, sort_keys=False)
        path = (
            folder / ".snakemake" / "omori" / f"flags-{hashlib.sha256(text.encode()).hexdigest()[:12]}.yaml"
        )
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, encoding="utf-8")
        options.configfile = [*(options.configfile or []), path]
    return folder


def _snakemake(parser: Any, options: Any) -> bool:
    try:
        return bool(snakemake.cli.args_to_api(options, parser))
    except Exception as error:
        print_exception(error)
        return False


@contextmanager
def _errors_to(log: Path) -> Iterator[TextIO]:
    """Send the standard error of this process and of its jobs to `log`, and yield the one that it had."""
    sys.stderr.flush()
    with (
        open(os.dup(2), "w", encoding=sys.stderr.encoding, errors="replace") as terminal,
        log.open("ab") as file,
    ):
        os.dup2(file.fileno(), 2)
        try:
            yield terminal
        finally:
            sys.stderr.flush()
            os.dup2(terminal.fileno(), 2)


def _pages(given: dict[str, Any], folder: Path) -> list[Path]:
    """The reports of the studies to run, whether or not this run had to write them."""
    run = given.get("run")
    names = run.split(",") if isinstance(run, str) else run or flags.study_names(given)
    if not (names or given.get("experiments")):
        names = list(read_config(ROOT / "config.yaml")["studies"])
    studies = given.get("studies") or {}
    pages = (
        folder / "results" / str(name) / page
        for name in names
        for page in ("report.html", "aftershocks/forecast.html")
        if page == "report.html" or "aftershocks" in (studies.get(name) or {})
    )
    return list(filter(Path.is_file, pages))
