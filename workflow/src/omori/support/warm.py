"""Starting a local run's jobs as copies of an interpreter that has imported the large packages.

Imports are half of what a small job does. A job's own process stays, as Snakemake's handle on it: it passes
on its streams, folder and environment, and exits as its copy does. Without a server that answers, it does the
work itself, as it does if the server has another Python or another copy of omori.
"""

import atexit
import gc
import importlib
import json
import os
import runpy
import select
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import threading
from collections.abc import Iterable
from contextlib import suppress
from typing import Any

ONE_THREAD = dict.fromkeys(["OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "OMP_NUM_THREADS"], "1")
"""Sums in a threaded BLAS depend on the number of threads, and results must not."""
_SERVER = "OMORI_WARM"  # the variable that holds the server's `_INSTALLATION`, and its socket
_INSTALLATION = [sys.prefix, os.path.realpath(__file__)]
_PACKAGES = (
    *("pandas", "shapely", "pyproj", "jsonschema", "snakemake.iocontainers", "pyarrow.parquet", "numba"),
    *("scipy.optimize", "omori.models.misd", "matplotlib.backends.backend_agg"),
    *("matplotlib.backends.backend_pdf", "fontTools.subset", "omori.report.model", "scipy.stats"),
)
"""In the order in which a run needs them."""


def start(kinds: Iterable[str] = ()) -> None:
    """Serve the jobs of this process until it ends. Only on Linux is it safe to fork after these imports.

    The server also rehearses these `kinds` of model, as `omori.api.rehearsal` says.
    """
    if sys.platform != "linux":
        return
    with suppress(OSError):
        path = os.path.join(folder := tempfile.mkdtemp(prefix="omori-"), "socket")
        atexit.register(shutil.rmtree, folder, ignore_errors=True)
        quiet: Any = {"stdin": subprocess.PIPE, "stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        server = subprocess.Popen(
            [sys.executable, "-P", __file__, path, *kinds], env=os.environ | ONE_THREAD, **quiet
        )
        atexit.register(server.wait)
        atexit.register(server.kill)  # the last to be registered runs first
        os.environ[_SERVER] = json.dumps([_INSTALLATION, path])


def hand_over() -> None:
    """Have the running script done by the server, and exit. It returns if the script must go on here."""
    installation, path = json.loads(os.environ.pop(_SERVER, "[null, null]"))
    if installation != _INSTALLATION:
        return
    with socket.socket(socket.AF_UNIX) as server:
        try:
            server.connect(path)
            socket.send_fds(server, [b"."], [0, 1, 2])
            server.sendall(json.dumps([sys.argv, sys.path, os.getcwd(), dict(os.environ)]).encode() + b"\n")
        except OSError:
            return
        status = server.recv(1)
    os._exit(status[0] if status else 1)


def _serve(path: str, *kinds: str) -> socket.socket:
    """Returns in a new process for each job that connects. The server exits when its input is closed.

    It imports a package whenever no job is waiting, so the first jobs get as much as is ready.
    """
    gc.disable()
    sys.path.insert(0, os.path.abspath(os.path.join(__file__, "..", "..", "..")))
    signal.signal(signal.SIGCHLD, _reap)
    with socket.create_server(path, family=socket.AF_UNIX) as listener:
        first, *left = _PACKAGES
        _load(first)
        while sys.stdin not in (
            ready := select.select([listener, sys.stdin], [], [], 0 if left else None)[0]
        ):
            if not ready:
                _load(name := left.pop(0))
                if name == "omori.models.misd" and kinds and not os.fork():
                    listener.close()
                    _rehearse(kinds)
                continue
            job = listener.accept()[0]
            if not os.fork():
                signal.signal(signal.SIGCHLD, signal.SIG_DFL)
                gc.freeze()
                gc.enable()
                return job
            job.close()
    shutil.rmtree(os.path.dirname(path))  # the run was killed, and could not
    sys.exit()


def _load(name: str) -> None:
    with suppress(Exception):  # a job that needs a broken package will say so itself
        package = importlib.import_module(name)
        if name == "numba":
            package.njit(lambda: 0)()  # it fills its tables at the first call


def _rehearse(kinds: Iterable[str]) -> None:
    """In a process of its own, which ends with the run at the latest. A failure costs only time."""

    def stop() -> None:
        select.select([sys.stdin], [], [])
        os._exit(0)

    try:
        threading.Thread(target=stop, daemon=True).start()
        importlib.import_module("omori.api.rehearsal").rehearse(kinds)
    finally:
        os._exit(0)


def _reap(*_: Any) -> None:
    """Leaves no zombies, and makes the jobs' time and memory count as the run's."""
    with suppress(ChildProcessError):
        while os.waitpid(-1, os.WNOHANG)[0]:
            pass


def _watch(job: socket.socket, worker: int) -> None:
    """Tell the job how its worker ended, as a shell would. If the job is stopped first, so is the worker."""

    def stop() -> None:
        job.recv(1)
        os.kill(worker, signal.SIGKILL)

    threading.Thread(target=stop, daemon=True).start()
    status = os.waitstatus_to_exitcode(os.waitpid(worker, 0)[1])
    with suppress(OSError):
        job.send(bytes([status if status >= 0 else 128 - status]))
    os._exit(0)


def _work(job: socket.socket) -> None:
    streams = socket.recv_fds(job, 1, 3)[1]
    with job.makefile() as request:
        sys.argv, sys.path[:], folder, environment = json.loads(request.readline())
    if worker := os.fork():
        _watch(job, worker)
    job.close()
    for number, stream in enumerate(streams):
        os.dup2(stream, number)
        os.close(stream)
    os.chdir(folder)
    os.environ.clear()
    os.environ.update(environment)
    runpy.run_path(sys.argv[0], run_name="__main__")


def _leave(succeeded: threading.Event) -> None:
    """Exit without taking the modules apart, which would copy most of the memory shared with the server."""
    if succeeded.is_set():
        sys.stdout.flush()
        sys.stderr.flush()
        os._exit(0)


if __name__ == "__main__":
    atexit.register(_leave, _succeeded := threading.Event())  # the first to be registered runs last
    _work(_serve(*sys.argv[1:]))
    _succeeded.set()
