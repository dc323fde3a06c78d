"""What a run came to, for the terminal and for Prefect's UI."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from prefect.artifacts import create_markdown_artifact
from prefect.context import FlowRunContext

from returnlevels.flows.progress import say
from returnlevels.phrases import counted
from returnlevels.safe_text import printable
from returnlevels.storage import database as db
from returnlevels.storage.glance import glance_at

_ARTIFACT_KEY = "returnlevels-summary"
_MOST_NOTICES = 5
_NEWS = (
    "new_record", "failed", "stale", "lost_data", "renamed", "left_catalogue", "unused_correction",
    "region",
    "no_site_values", "no_neighbours", "global_temperature",
)  # fmt: skip


@dataclass(frozen=True)
class Summary:
    release: Path
    """The folder of the release that is now current."""
    complete: bool
    """False if a station failed, a download is stale or the report could not be drawn."""
    report: Path | None
    lines: tuple[str, ...]
    """The counts and the news, in words."""


def summarise(release: Path, report: Path | None, report_error: str | None) -> Summary:
    with glance_at(release, "runs", "problems", "changes", "site_values") as database:
        run = db.rows(database, "FROM runs WHERE release_id = ?", release.name)[0]
        kinds = dict(
            database.sql("SELECT kind, count(*) FROM problems GROUP BY 1 ORDER BY 1").fetchall()
        )
        causes = database.sql(
            "SELECT cause, count(*) FROM changes WHERE cause <> 'renamed' GROUP BY 1 ORDER BY 1"
        ).fetchall()
        lines = [
            f"Published {run['stations_published']:,} of {run['stations_selected']:,} stations "
            f"({run['stations_parsed']:,} read anew, {run['stations_stale']:,} stale, "
            f"{run['stations_failed']:,} failed)."
        ]
        if sites := db.count(database, "SELECT DISTINCT site FROM site_values"):
            lines.append(f"Published {counted(sites, 'site')}, in `site_values`.")
        if causes:
            moved = (f"{count:,} due to {cause.replace('_', ' ')}" for cause, count in causes)
            lines.append(f"Design values that moved: {', '.join(moved)}.")
        if kinds:
            rows = (f"{count:,} {kind.replace('_', ' ')}" for kind, count in kinds.items())
            lines.append(f"Rows in `problems`: {', '.join(rows)}.")
        for kind in filter(kinds.get, _NEWS):
            query = (
                "SELECT concat_ws(': ', station_id, message) AS line FROM problems WHERE kind = ?"
            )
            notices = db.rows(database, f"{query} LIMIT {_MOST_NOTICES}", kind)
            lines += [notice["line"] for notice in notices]
    if report_error:
        lines.append(f"The release stands, but the report could not be drawn: {report_error}")
    complete = not (report_error or "failed" in kinds or "stale" in kinds)
    return Summary(release, complete, report, tuple(lines))


@contextmanager
def recorded_as_artifact() -> Iterator[Callable[[Summary], Summary]]:
    """Yields the function that records a summary. A failure is recorded by itself."""

    def record(summary: Summary) -> Summary:
        _create(f"Release {summary.release.name}", [*summary.lines, f"Folder: {summary.release}"])
        return summary

    try:
        yield record
    except Exception as error:
        _create("Nothing was published", [str(error)])
        raise


def _create(title: str, lines: list[str]) -> None:
    # Messages hold names from data, which must not become links or markup.
    plain = (re.sub(r"([\\`*_\[\]<>|#])", r"\\\1", " ".join(line.split())) for line in lines)
    markdown = "\n".join([f"# {title}\n", *(f"- {line}" for line in plain)])
    create_markdown_artifact(markdown, key=_ARTIFACT_KEY, description=title)
    context = FlowRunContext.get()
    if context and context.flow_run and context.flow_run.deployment_id:
        # A scheduled run has no caller to print this.
        say("\n".join(map(printable, [f"{title}:", *lines])))
