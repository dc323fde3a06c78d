"""Select, download, extract, fit, publish, report."""

from typing import Any

from prefect import flow

from returnlevels.flows import steps
from returnlevels.flows.runner import task_runner
from returnlevels.flows.summary import Summary, recorded_as_artifact, summarise
from returnlevels.storage.cache import utc_now
from returnlevels.tasks.planning import planned


@flow(name="returnlevels", persist_result=False)
def publish_return_levels(
    config: str | None = None,
    settings: dict[str, Any] | None = None,
    offline: bool = False,
    replace: bool = False,
    accept_shrunk: list[str] | None = None,
) -> Summary:
    """Downloads the selected records, fits them and publishes a release. Raises if it cannot.

    Args:
        config: The settings file. By default `returnlevels.toml`, if there is one.
        settings: Settings in the shape of that file, which override it.
        offline: Use the cache alone.
        replace: Let `settings` drop stations or analyses of a release made from a settings file.
        accept_shrunk: Stations whose new copy is right although it has lost over a tenth.
    """
    started_at = utc_now()
    with (
        recorded_as_artifact() as record,
        planned(config, settings or {}, offline, replace, accept_shrunk or []) as plan,
    ):
        with task_runner(plan.job, len(plan.selected.feeds)) as runner:
            extracted = steps.download_and_extract(plan, runner)
            steps.fit(plan, extracted, runner)
        release = steps.publish(plan, extracted, started_at)
        return record(summarise(release, *steps.report(plan, release)))
