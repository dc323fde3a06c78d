import sys

import pytest

from returnlevels.cli import main
from returnlevels.core.records import Observations, Station
from tests.invented import rain, released


@pytest.fixture
def cli(out, monkeypatch, capsys):
    """Runs a command in this process, which is quicker: (status, output, errors)."""

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["returnlevels", *map(str, arguments)])
        with pytest.raises(SystemExit) as ending:
            main()
        return ending.value.code, *capsys.readouterr()

    return run


@pytest.fixture
def release(out):
    names = {"A1": "INVENTED MILL CREEK", "A2": "INVENTED MILL POND", "B1": "=1+1\x1b[2J"}
    stations = (Station(key, name, "file") for key, name in names.items())
    return released(out, [Observations(s, (rain(i, 20),)) for i, s in enumerate(stations)])
