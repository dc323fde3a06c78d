"""What must hold before a release becomes current."""

from collections.abc import Collection

from returnlevels.errors import RunError
from returnlevels.storage.database import Connection, count
from returnlevels.storage.tables import TABLES

_RULES = {
    ("problems", "a station has neither design values nor a problem"): """
        FROM stations ANTI JOIN design_values USING (station_id)
        ANTI JOIN problems USING (station_id)""",
    ("design_values", "a design value belongs to no station"): """
        FROM design_values ANTI JOIN stations USING (station_id)""",
    ("return_levels", "an interval ends below its start"): """
        FROM return_levels WHERE lower > upper + 1e-9 * abs(upper)""",
    ("annual_maxima", "a value is left out without a reason"): """
        FROM annual_maxima WHERE used = (reason IS NOT NULL)""",
    ("design_values", "design levels get milder as the period grows"): """
        SELECT IF(extreme = 'max', design_level, -design_level) AS signed
        FROM design_values JOIN analyses USING (analysis)
        QUALIFY signed + 1e-9 * abs(signed) < lag(signed) OVER (
            PARTITION BY station_id, analysis, duration ORDER BY return_period
        )""",
}
"""Each applies whenever the table that it is filed under is made."""
_SIZES = " UNION ALL ".join(f"SELECT '{name}', count(*) FROM {name}" for name in TABLES)
# The rest of the history was checked when it was new, and grouping it all would take long.
_NEW_ROWS = {"history": "history WHERE published_at = (SELECT max(published_at) FROM history)"}


def check(database: Connection, made: Collection[str]) -> None:
    """The tables that were not `made` were checked in the release that they come from.

    Types and required columns need no rule here: the tables enforce them.
    """
    rules = {fault: query for (name, fault), query in _RULES.items() if name in made}
    sizes = dict(database.execute(_SIZES).fetchall())
    for name, table in TABLES.items():
        if name not in made or not sizes[name]:
            continue
        rows_of = _NEW_ROWS.get(name, name)
        rules[f"a row of {name} stands twice"] = (
            f"SELECT 1 FROM {rows_of} GROUP BY {table.key_sql} HAVING count(*) > 1"
        )
        if numbers := [column.name for column in table.columns if column.type == "DOUBLE"]:
            not_finite = " OR ".join(f"NOT isfinite({column})" for column in numbers)
            rules[f"a number in {name} is not finite"] = f"FROM {name} WHERE {not_finite}"
    for fault, query in rules.items():
        if rows := count(database, query):
            raise RunError(f"Nothing was published, as a check failed on {rows:,} rows: {fault}.")
