import os
import shutil
import subprocess
import sys
from pathlib import Path

import omori

JOB = """
import numpy as np
from omori.kernels.pairs import _before
print(_before(np.arange(5.0), 2.5, 5), sum(_before.stats.cache_misses.values()))
"""


def test_jobs_that_start_together_compile_once_and_an_edit_compiles_again(tmp_path):
    kernels = tmp_path / "omori" / "kernels"
    shutil.copytree(Path(omori.__file__).parent, kernels.parent, ignore=shutil.ignore_patterns("__pycache__"))
    env = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache"), "PYTHONPATH": str(tmp_path)}

    def outputs(count):
        command = [sys.executable, "-c", JOB]
        jobs = [subprocess.Popen(command, env=env, stdout=subprocess.PIPE, text=True) for _ in range(count)]
        return sorted(job.communicate(timeout=120)[0].strip() for job in jobs)

    assert outputs(3) == ["3 0", "3 0", "3 1"]
    with (kernels / "jit.py").open("a") as imported:
        imported.write("# an edit to a module that the kernel's own file imports\n")
    assert outputs(1) == ["3 1"]
