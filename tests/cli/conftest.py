import sys

import pytest

from returnlevels.cli import main


@pytest.fixture
def cli(out, monkeypatch, capsys):
    """Runs a command in this process, which is quicker: (status, output, errors)."""

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["returnlevels", *map(str, arguments)])
        with pytest.raises(SystemExit) as ending:
            main()
        return ending.value.code, *capsys.readouterr()

    return run
