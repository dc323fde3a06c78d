"""Pages, workbooks and figures, drawn from a release alone."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from returnlevels.reports.notebook import draw_figures
    from returnlevels.reports.writing import write_reports

__all__ = ["draw_figures", "write_reports"]

_HOMES = {"draw_figures": "notebook", "write_reports": "writing"}


def __getattr__(name: str) -> object:
    # Loaded on first use, so that importing this package does not wait for Matplotlib.
    if name in _HOMES:
        return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
