import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import omori

JOB = """
from omori.kernels.caller import answer
print(answer(), sum(answer.stats.cache_misses.values()))
"""
KERNEL = "from omori.kernels.jit import kernel\n{}\n@kernel\ndef {}():\n    return {}\n"


@pytest.fixture
def kernels(tmp_path):
    """A package in which one kernel calls another, in another file."""
    folder = tmp_path / "omori" / "kernels"
    folder.mkdir(parents=True)
    (folder.parent / "__init__.py").touch()
    shutil.copy(Path(omori.__file__).parent / "kernels" / "jit.py", folder)
    (folder / "called.py").write_text(KERNEL.format("", "value", 3))
    (folder / "caller.py").write_text(
        KERNEL.format("from omori.kernels import called", "answer", "called.value()")
    )
    return folder


def outputs(kernels, count=1, **variables):
    root = kernels.parents[1]
    env = os.environ | {"PYTHONPATH": root, "NUMBA_CACHE_DIR": root / "cache", "TMPDIR": root, **variables}
    command = [sys.executable, "-B", "-c", JOB]
    jobs = [subprocess.Popen(command, env=env, stdout=subprocess.PIPE, text=True) for _ in range(count)]
    return sorted(job.communicate(timeout=120)[0].strip() for job in jobs)


def test_jobs_that_start_together_compile_once(kernels):
    assert outputs(kernels, 3) == ["3 0", "3 0", "3 1"]


def test_another_installation_of_the_same_source_compiles_nothing(kernels, tmp_path):
    assert outputs(kernels) == ["3 1"]
    other = shutil.copytree(kernels.parent, tmp_path / "other" / "omori", copy_function=shutil.copy)
    assert outputs(other / "kernels", NUMBA_CACHE_DIR=tmp_path / "cache") == ["3 0"]


def test_caches_that_cannot_be_written_neither_crash_nor_go_stale(kernels, tmp_path):
    (blocked := tmp_path / "file").touch()  # not even root can make a folder inside a file
    homeless = {"NUMBA_CACHE_DIR": "", "XDG_CACHE_HOME": blocked, "HOME": blocked}
    assert outputs(kernels, **homeless) == ["3 1"]
    (kernels / "called.py").write_text(KERNEL.format("", "value", 4))
    assert outputs(kernels, **homeless) == ["4 1"]

    shutil.rmtree(kernels / "__pycache__")
    (kernels / "__pycache__").touch()
    (shared := tmp_path / f"omori-{os.getuid()}").mkdir()
    shared.chmod(0o777)
    assert outputs(kernels, **homeless) == ["4 1"] and not list(shared.iterdir())
    shared.rmdir()
    assert outputs(kernels, 2, **homeless) == ["4 0", "4 1"]
