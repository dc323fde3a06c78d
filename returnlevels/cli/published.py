"""The commands that work on what is already published."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Annotated

from typer import Argument

from returnlevels.cli.options import Format, Out, Units, output_folder
from returnlevels.cli.output import print_table
from returnlevels.errors import InputError, RunError

if TYPE_CHECKING:
    from returnlevels.storage.database import Connection


def show(
    station: Annotated[str, Argument(metavar="STATION", help="Its id, or words of its name.")],
    out: Out = None,
    units: Units = "metric",
    style: Format = "table",
) -> None:
    """Show one station's result, in words and a table."""
    from returnlevels.cli.station_view import TABLES_SHOWN, print_station
    from returnlevels.storage.lookup import find_station

    if units != "metric" and style != "table":
        raise InputError("CSV and JSON hold the rows of design_values, which are metric.")
    with _opened(out) as database:
        station_id = find_station(database, station)
        tables = {"analyses": database.table("analyses").to_arrow_table()}
        for name in set(TABLES_SHOWN) - set(tables):
            query = f"FROM {name} WHERE station_id = ?"
            tables[name] = database.sql(query, params=[station_id]).to_arrow_table()
    if style == "table":
        print_station(tables, station_id, units)
    else:
        print_table(tables["design_values"], style)


def sql(
    query: Annotated[
        str, Argument(metavar="QUERY", help="In DuckDB's dialect. SHOW TABLES lists the tables.")
    ],
    out: Out = None,
    style: Format = "table",
) -> None:
    """Query the current release, read-only."""
    import duckdb

    with _opened(out) as database:
        try:
            result = database.sql(query)
            table = None if result is None else result.to_arrow_table()
        except duckdb.Error as error:
            cause = " ".join(str(error).partition("\nLINE ")[0].split())
            raise InputError(f"The query failed: {cause}") from None
    if table is not None:
        print_table(table, style)


def rollback(out: Out = None) -> None:
    """Make the previous release current."""
    from returnlevels.reports.folder import mark_if_outdated
    from returnlevels.storage.releases import Output

    output = Output(output_folder(out))
    release = output.roll_back()
    mark_if_outdated(output.reports, release)
    print(f"The current release is now {release.name}. The next run will publish a newer one.")


@contextmanager
def _opened(out: Out) -> Iterator["Connection"]:
    import duckdb

    from returnlevels.storage.database import connect
    from returnlevels.storage.releases import Output

    release = Output(output_folder(out)).readable()
    try:
        with connect(release) as database:
            yield database
    except duckdb.Error as error:
        cause = str(error).splitlines()[0]
        raise RunError(f"The release {release} is damaged ({cause}): try rollback.") from None
