"""The errors that are meant for people: each message says what was wrong and what to do."""

from collections.abc import Collection, Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """Bad arguments, settings or input file. The commands exit with status 2."""


class RunError(RuntimeError):
    """The work could not be done, and nothing was published. The commands exit with status 1."""


def require_known(kind: str, given: str, known: Collection[str]) -> None:
    if given not in known:
        raise unknown(kind, given, known)


def unknown(kind: str, given: str, known: Iterable[str]) -> InputError:
    """The error for a name that is not among `known`, with the nearest one suggested."""
    names = list(known)
    near = get_close_matches(given.lower(), names, n=1)
    advice = f"did you mean {near[0]!r}?" if near else f"choose from {', '.join(names)}."
    return InputError(f"Unknown {kind} {given!r}: {advice}")
