"""Tells how far a run has come, on standard error and in Prefect's log."""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from prefect import get_run_logger
from prefect.logging.handlers import PrefectConsoleHandler
from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn

_console = Console(stderr=True, markup=False, highlight=False, soft_wrap=True)


def say(message: str) -> None:
    log = get_run_logger()
    log.info("%s", message)
    is_on_screen = log.isEnabledFor(logging.INFO) and any(
        isinstance(handler, PrefectConsoleHandler) and handler.level <= logging.INFO
        for handler in logging.getLogger().handlers
    )
    if not is_on_screen:
        _console.print(message)


@contextmanager
def progress(doing: str, total: int) -> Iterator[Callable[[int], None]]:
    """Yields the function to call with each number of stations done."""
    say(f"{doing}…")
    columns = TextColumn("{task.description}"), BarColumn(), MofNCompleteColumn()
    on_screen = _console.is_terminal
    with Progress(
        *columns, TimeElapsedColumn(), console=_console, transient=True, disable=not on_screen
    ) as bar:
        task, done = bar.add_task("", total=total), 0

        def advance(count: int) -> None:
            nonlocal done
            bar.advance(task, count)
            new_quarter = 4 * (done + count) // total > 4 * done // total
            done += count
            if new_quarter and not on_screen and total > 100:
                say(f"  {done:,} of {total:,}")

        yield advance
