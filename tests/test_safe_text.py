import pytest

from returnlevels.safe_text import csv_cell


@pytest.mark.parametrize(
    "text", ["=1+1", "+1", "-2+3", "@SUM(A1)", " =1", "\n=1", "\tx", "\rx", "-"]
)
def test_text_that_a_spreadsheet_could_run_gets_an_apostrophe(text):
    assert csv_cell(text) == f"'{text}"


@pytest.mark.parametrize("value", ["Mill Creek", "a=b", "", "-12.5", -1.5, None])
def test_other_text_and_numbers_stay_as_they_are(value):
    assert csv_cell(value) == value
