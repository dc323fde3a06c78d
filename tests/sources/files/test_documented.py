import re
import tomllib
from pathlib import Path

import pytest

from returnlevels.sources.files.options import FileOptions
from tests.sources.files.invented import read, values

PAGE = (Path(__file__).parents[3] / "docs/files.md").read_text("utf-8")
FIRST_VALUES = [12.4, 12.446, 2.2, 3, 147.247602, 14.2, 61.3, 61.3]


@pytest.mark.parametrize(
    ("example", "first"),
    list(zip(re.findall(r"(?s)```csv\n(.*?)```", PAGE), FIRST_VALUES, strict=True)),
    ids=range(8),
)
def test_each_example_is_read_with_no_flag(example, first):
    observed = read(example).observations[0]
    assert next(filter(None, values((observed.records + observed.maxima)[0]))) == first


def test_the_page_names_every_option_and_its_entry_is_valid():
    assert [name for name in FileOptions.model_fields if name not in PAGE] == []
    [entry] = tomllib.loads(re.search(r"(?s)```toml\n(.*?)```", PAGE)[1])["files"]
    del entry["path"]
    assert FileOptions(**entry).missing == ("-999",)
