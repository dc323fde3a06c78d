"""Text from data must stay text, in a terminal and in a spreadsheet."""

import re
from typing import Any

_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f]")
_FORMULA = re.compile(r"[\t\r]|\s*[=+@-]")
_NEGATIVE_NUMBER = re.compile(r"-[0-9]+(\.[0-9]*)?")


def printable(text: str) -> str:
    return _CONTROL.sub(" ", text)


def csv_cell(value: Any) -> Any:
    """With an apostrophe before any text that a spreadsheet would run as a formula."""
    if isinstance(value, str) and _FORMULA.match(value) and not _NEGATIVE_NUMBER.fullmatch(value):
        return f"'{value}"
    return value
