import subprocess
import sys

import pytest


@pytest.mark.parametrize(
    ("statement", "heavy"),
    [
        ("import returnlevels.cli", "numpy prefect pydantic duckdb"),
        ("from returnlevels import fit", "prefect matplotlib pandas duckdb"),
    ],
)
def test_nothing_heavy_is_imported_before_it_is_needed(statement, heavy):
    line = [sys.executable, "-c", f"{statement}; import sys; print(*sys.modules)"]
    loaded = subprocess.run(line, capture_output=True, text=True, check=True).stdout.split()
    assert not set(heavy.split()) & set(loaded)
