"""`returnlevels run`."""

import os
from collections.abc import Sequence
from contextlib import ExitStack
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

from typer import Exit, Option

from returnlevels.cli import options
from returnlevels.cli.interrupts import interruptible
from returnlevels.cli.prefect_server import PrefectServer
from returnlevels.settings.loading import settings_file
from returnlevels.tasks.processes import started_early
from returnlevels.tasks.quick_start import loading, without_pandas

if TYPE_CHECKING:
    from returnlevels.flows import Summary

PUBLISHED_WITH_FAULTS = 3
_NEEDED_LATER = (
    "fastapi", "prefect.flow_engine", "prefect.task_engine", "returnlevels.cli.run_view",
    "scipy.spatial",
)  # fmt: skip
"""Loaded while the server is starting anyway."""


def run(
    config: options.Config = None,
    out: options.Out = None,
    station: options.Stations = None,
    country: options.Countries = None,
    state: options.States = None,
    near: options.Near = None,
    radius: options.Radius = None,
    every: options.All = False,
    file: Annotated[
        list[Path] | None,
        Option(metavar="PATH", help="A file or folder of your own records. Repeatable."),
    ] = None,
    archive: options.Archive = None,
    element: Annotated[
        str | None,
        Option(
            metavar="NAME", help="Such as snow_depth or temperature_min.  [default: precipitation]"
        ),
    ] = None,
    extreme: Annotated[
        Literal["max", "min"] | None, Option(help="[default: min for temperature_min, else max]")
    ] = None,
    duration: Annotated[
        list[str] | None,
        Option(
            metavar="LENGTH",
            help="Such as 1d, 3d or 1h. Repeatable.  [default: as suits the record]",
        ),
    ] = None,
    window: Annotated[
        Literal["fixed", "moving"] | None,
        Option(help="Whole years, or every 365 days.  [default: fixed]"),
    ] = None,
    offline: options.Offline = False,
    accept_shrunk: Annotated[
        list[str] | None,
        Option(metavar="ID", help="Accept this station's copy although it has lost many days."),
    ] = None,
    replace: Annotated[
        bool, Option("--replace", help="Let flags drop what a settings file's release holds.")
    ] = False,
    report: Annotated[bool, Option("--report", help="Also draw the report.")] = False,
    dask: Annotated[
        str | None, Option(metavar="ADDRESS", help="Run on this Dask scheduler, or `local`.")
    ] = None,
) -> None:
    """Download, fit and publish, once."""
    flags = options.given(
        out=out,
        stations=station,
        countries=country,
        states=state,
        near=near,
        radius_km=radius,
        all=every,
        files=file and list(map(str, file)),
        archive=archive,
        report=report and {"enabled": True},
        dask=dask,
    )
    if quick := options.given(element=element, extreme=extreme, durations=duration, window=window):
        flags["analyses"] = options.quick_analysis(config, flags, quick)
    with without_pandas(), PrefectServer() as server:
        summary = run_flow(server, config, flags, offline, replace, accept_shrunk or [])
        server.let_go()

        from returnlevels.cli.run_view import print_run

        print_run(summary)
    raise Exit(0 if summary.complete else PUBLISHED_WITH_FAULTS)


def run_flow(
    server: PrefectServer,
    config: Path | None,
    flags: dict[str, Any],
    offline: bool = False,
    replace: bool = False,
    shrunk: Sequence[str] = (),
) -> "Summary":
    with interruptible(), ExitStack() as stack:
        with loading():
            from returnlevels.tasks.catalogues import lists_shared
            from returnlevels.tasks.gauges import prepare_gauges
            from returnlevels.tasks.planning import planned
            from returnlevels.tasks.watching import watched_before_the_flow

        stack.enter_context(lists_shared())
        with watched_before_the_flow(config, flags):
            # While the server starts: a mistake in the selection need not wait for it.
            with planned(config, flags, offline, replace, shrunk) as plan:
                job, feeds = plan.job, len(plan.selected.feeds)
                with loading():
                    prepare_gauges(job)
            del plan
            with loading():
                from returnlevels.flows import publish_return_levels
                from returnlevels.flows.runner import processes_needed

                for name in _NEEDED_LATER:
                    import_module(name)
                # One core is left to the server until it is up, since all else waits for that.
                count = processes_needed(job, feeds)
                stack.enter_context(started_early(min(count, (os.cpu_count() or 1) - 1)))
                stack.enter_context(server.connected())
                stack.enter_context(started_early(count))
        path = str(file) if (file := settings_file(config)) else None
        return publish_return_levels(path, flags, offline, replace, list(shrunk))
