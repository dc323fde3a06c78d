"""Lets the tasks of a large run use every core.

A station's work is many small steps, so threads mostly wait for each other. These processes load no
Prefect, need no `__main__` guard in a user's script, and end when their input closes, even if the
run is killed. Those of loky outlive a run that is killed or stopped with Ctrl-C.
"""

import os
import pickle
import subprocess
import sys
import traceback
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from importlib import import_module
from pathlib import Path
from queue import LifoQueue
from typing import Any, TypeVar

from returnlevels.errors import RunError
from returnlevels.tasks.quick_start import loading, without_pandas

T = TypeVar("T")

_ENVIRONMENT = {
    "OPENBLAS_NUM_THREADS": "1",
    # Else glibc returns each station's arrays to the system, and getting them back is slow.
    "MALLOC_MMAP_THRESHOLD_": str(2**25),
    "MALLOC_TRIM_THRESHOLD_": str(2**26),
}
_early: list[subprocess.Popen[bytes]] = []
_idle: dict[Path, LifoQueue[subprocess.Popen[bytes]]] = {}


def spared_by_ctrl_c() -> dict[str, Any]:
    """The arguments of `Popen` that keep the terminal's Ctrl-C from a process."""
    if group := getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", None):
        return {"creationflags": group}
    return {"start_new_session": True}


@contextmanager
def started_early(count: int) -> Iterator[None]:
    """So that so many have loaded their libraries by the time that a run takes them."""
    _early.extend(_start() for _ in range(count - len(_early)))
    try:
        yield
    finally:
        while _early:
            _close(_early.pop())


@contextmanager
def processes_for(work: Path, count: int) -> Iterator[None]:
    with ExitStack() as stack:
        for _ in range(count):
            process = _early.pop() if _early else _start()
            stack.callback(_close, process)
            _idle.setdefault(work, LifoQueue()).put(process)
        stack.callback(_idle.pop, work, None)
        yield


def in_a_process(function: Callable[[Path, int], T], work: Path, number: int) -> T:
    """In one of the run's processes if it has any; else, as on a Dask worker, right here."""
    idle = _idle.get(work)
    if idle is None:
        return function(work, number)
    process = idle.get()
    assert process.stdin
    assert process.stdout
    try:
        pickle.dump((function, work, number), process.stdin)
        process.stdin.flush()
        outcome: T | Exception = pickle.load(process.stdout)
    except (EOFError, OSError, ValueError):
        raise RunError("A process of the run ended early, perhaps for lack of memory.") from None
    finally:
        idle.put(process)
    if isinstance(outcome, Exception):
        raise outcome
    return outcome


def _start() -> subprocess.Popen[bytes]:
    return subprocess.Popen(
        [sys.executable, "-P", "-m", __name__],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env=dict(os.environ) | _ENVIRONMENT | {"PYTHONPATH": os.pathsep.join(sys.path)},
        **spared_by_ctrl_c(),  # Ctrl-C is for the run to handle
    )


def _close(process: subprocess.Popen[bytes]) -> None:
    # What could not be sent to a process that had died cannot be flushed either.
    with suppress(OSError), process:
        process.kill()


def _serve() -> None:
    answers = os.fdopen(os.dup(1), "wb", buffering=0)
    os.dup2(2, 1)
    with loading():
        import_module("returnlevels.tasks.batch_work")
    with suppress(EOFError, BrokenPipeError), without_pandas():
        while True:
            function, *arguments = pickle.load(sys.stdin.buffer)
            try:
                outcome: Any = function(*arguments)
            except Exception as error:
                error.add_note(traceback.format_exc())
                outcome = error
            answers.write(pickle.dumps(outcome))


if __name__ == "__main__":
    _serve()
