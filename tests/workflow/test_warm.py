"""Jobs that are handed to a warm interpreter behave as if they had run in their own."""

import json
import os
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest

from omori.api import rehearsal
from omori.settings.schemas import kinds

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux has the server")

RUN = """import os, sys, omori.support.warm as w
w.start(sys.argv[1:]); print(os.environ['OMORI_WARM'], flush=True); input()"""
JOB = "import os, signal, sys, time\nfrom omori.support import warm\nwarm.hand_over()\n"


def soon(condition):
    end = time.monotonic() + 120
    while not condition() and time.monotonic() < end:
        time.sleep(0.05)
    return condition()


def serving(*kinds, **options):
    run = subprocess.Popen(
        [sys.executable, "-c", RUN, *kinds],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
        **options,
    )
    address = run.stdout.readline().strip()
    assert soon(Path(json.loads(address)[1]).exists)
    return run, address


def is_gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.fixture(scope="module")
def address():
    run, address = serving()
    yield address
    run.communicate("\n")
    assert not Path(json.loads(address)[1]).parent.exists()


def job(folder, address, text):
    (folder / "job.py").write_text(JOB + text)
    env, pipes = os.environ | {"OMORI_WARM": address, "OWN": "é"}, dict.fromkeys(["stdout", "stderr"], -1)
    return subprocess.Popen([sys.executable, folder / "job.py"], cwd=folder, env=env, text=True, **pipes)


def test_a_job_keeps_its_folder_environment_and_streams(tmp_path, address):
    text = "print('pandas' in sys.modules, os.getcwd(), os.environ['OWN']); sys.exit('why')"
    started = job(tmp_path, address, text)
    assert (*started.communicate(), started.returncode) == (f"True {tmp_path} é\n", "why\n", 1)


def test_a_job_that_succeeds_finishes_its_threads_and_exit_handlers(tmp_path, address):
    text = (
        "import atexit, threading as t; atexit.register(print, 2, end=''); t.Timer(0.1, print, [1]).start()"
    )
    started = job(tmp_path, address, text)
    assert (*started.communicate(), started.returncode) == ("1\n2", "", 0)


@pytest.mark.parametrize(("text", "status"), [("", 0), ("1 / 0", 1), ("os.kill(os.getpid(), 9)", 137)])
def test_a_job_ends_as_its_worker_does(tmp_path, address, text, status):
    (started := job(tmp_path, address, text)).communicate()
    assert started.returncode == status


def test_stopping_a_job_stops_its_worker(tmp_path, address):
    with job(tmp_path, address, "print(os.getpid(), flush=True); time.sleep(300)") as started:
        worker = psutil.Process(int(started.stdout.readline()))
        assert worker.pid != started.pid
        started.kill()
    assert soon(lambda: is_gone(worker))


def test_a_job_works_alone_if_the_server_is_absent_or_of_another_installation(tmp_path, address):
    (python, omori), path = json.loads(address)
    for other in ([[python, omori], f"{path}-absent"], [["other", omori], path], [[python, "other"], path]):
        started = job(tmp_path, json.dumps(other), "print(os.getpid())")
        assert int(started.communicate()[0]) == started.pid


def test_a_package_that_cannot_be_imported_does_not_stop_the_server(tmp_path):
    (tmp_path / "pandas.py").write_text("1 / 0")
    run, address = serving(env=os.environ | {"PYTHONPATH": f"{tmp_path}:{os.environ.get('PYTHONPATH', '')}"})
    started = job(tmp_path, address, "print(os.getpid())")
    assert int(started.communicate()[0]) != started.pid
    run.communicate("\n")


def test_the_server_ends_with_a_run_that_is_killed():
    run, address = serving()
    with run:
        [server] = psutil.Process(run.pid).children()
        run.kill()
    assert soon(lambda: is_gone(server))
    assert not Path(json.loads(address)[1]).parent.exists()


def test_a_rehearsal_compiles_kernels_and_ends_with_the_run(tmp_path):
    env = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    run, _ = serving("etas", env=env)
    with run:
        assert soon(lambda: any(tmp_path.rglob("*.nbc")))
        [server] = psutil.Process(run.pid).children()
        [rehearsing] = server.children()
        run.kill()
    assert soon(lambda: is_gone(rehearsing))
    assert not any(tmp_path.rglob("spread.spread*.nbc"))  # the last that it would have compiled

    ask = "from omori.kernels.jit import is_first_time as f; print(f('etas'), f('misd'), f('misd'))"
    assert subprocess.check_output([sys.executable, "-c", ask], env=env, text=True) == "False True False\n"


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_each_kind_with_a_background_map_can_be_rehearsed(monkeypatch):
    """In a run, a rehearsal that failed would go unseen."""
    done = []
    monkeypatch.setattr(rehearsal, "is_first_time", lambda kind: not done.append(kind))
    monkeypatch.setattr(rehearsal, "set_threads", lambda _: None)
    rehearsal.rehearse(kinds())
    assert sorted(done) == ["etas", "misd", "retas"]
