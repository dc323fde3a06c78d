import os
import subprocess
import sys

import psutil
import pytest

from returnlevels.errors import RunError
from returnlevels.tasks.processes import in_a_process, processes_for, started_early
from tests.processes import have_ended, wait_until

LEAVES_AT_ONCE = """
import os, pathlib, posixpath
from returnlevels.tasks.processes import in_a_process, processes_for
with processes_for(pathlib.Path(), 2):
    print(in_a_process(posixpath.join, pathlib.Path(), "ready"), flush=True)
    input()
    os._exit(0)
"""


def test_a_run_that_is_killed_leaves_no_process_and_no_complaint():
    pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
    with psutil.Popen([sys.executable, "-c", LEAVES_AT_ONCE], text=True, **pipes) as run:
        assert run.stdout.readline() == "./ready\n"
        workers = run.children()
        assert run.communicate("\n", timeout=60) == ("", "")
    assert workers
    wait_until(lambda: have_ended(workers), seconds=30)


def test_an_error_comes_back_and_a_process_that_dies_is_told_of(tmp_path):
    others = set(psutil.Process().children())
    with processes_for(tmp_path, 1):
        with pytest.raises(FileExistsError):
            in_a_process(os.mkdir, tmp_path, 0o700)
        (worker,) = set(psutil.Process().children()) - others
        worker.kill()
        with pytest.raises(RunError, match="ended early"):
            in_a_process(os.mkdir, tmp_path, 0o700)


def test_processes_that_started_early_are_used_and_the_spare_ones_ended(tmp_path):
    others = set(psutil.Process().children())
    with started_early(1), started_early(2):
        early = set(psutil.Process().children()) - others
        with processes_for(tmp_path, 1):
            with pytest.raises(FileExistsError):
                in_a_process(os.mkdir, tmp_path, 0o700)
            assert set(psutil.Process().children()) - others == early
    assert len(early) == 2
    assert have_ended(early)
