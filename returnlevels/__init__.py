"""Return levels, such as the 100-year daily rainfall, for any climate station."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from returnlevels.core.fitting import Fit, fit

__version__ = "0.1.0"
__all__ = ["Fit", "fit"]


def __getattr__(name: str) -> object:
    # Loaded on first use, so that `returnlevels --help` does not wait for NumPy.
    if name in __all__:
        from returnlevels.core import fitting

        return getattr(fitting, name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
