"""Letting Snakemake start jobs with an interpreter whose path has a space in it."""

import os
import shlex
import sys


def shorten_for_shells() -> None:
    """Snakemake puts `sys.executable` in each job's command without quotes. A bare name needs none.

    It is found through PATH, which jobs inherit, on a cluster too.
    """
    if shlex.quote(sys.executable) != sys.executable:
        folder, sys.executable = os.path.split(sys.executable)
        os.environ["PATH"] = os.pathsep.join([folder, *os.get_exec_path()])
