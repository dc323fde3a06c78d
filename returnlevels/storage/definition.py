"""How a table is defined, and what follows from its definition."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa

Tables = dict[str, pa.Table]
Row = dict[str, Any]

_ARROW_TYPES = {
    "BOOLEAN": pa.bool_(),
    "DATE": pa.date32(),
    "DOUBLE": pa.float64(),
    "DOUBLE[]": pa.list_(pa.float64()),
    "INTEGER": pa.int32(),
    "INTEGER[]": pa.list_(pa.int32()),
    "TIMESTAMP": pa.timestamp("us"),
    "VARCHAR": pa.string(),
    "VARCHAR[]": pa.list_(pa.string()),
}


class Field(NamedTuple):
    name: str
    type: str
    comment: str
    optional: bool = False


@dataclass(frozen=True)
class Definition:
    name: str
    comment: str
    key: tuple[Field, ...]
    others: tuple[Field, ...] = ()

    @property
    def columns(self) -> tuple[Field, ...]:
        return self.key + self.others

    @property
    def key_sql(self) -> str:
        return ", ".join(column.name for column in self.key)

    @property
    def schema(self) -> pa.Schema:
        return pa.schema([(column.name, _ARROW_TYPES[column.type]) for column in self.columns])

    def of_columns(self, length: int, columns: Mapping[str, Any]) -> pa.Table:
        """Takes this table's columns from arrays or lone values. NaN and ±inf become null."""
        arrays = [_array(columns[field.name], field.type, length) for field in self.schema]
        return pa.table(arrays, schema=self.schema)

    def of_rows(self, rows: Iterable[Mapping[str, Any]]) -> pa.Table:
        return pa.Table.from_pylist(list(rows), self.schema)

    def create_sql(self) -> str:
        columns = (f"{c.name} {c.type}{'' if c.optional else ' NOT NULL'}" for c in self.columns)
        return ";".join(
            [
                f"CREATE OR REPLACE TABLE {self.name} ({', '.join(columns)})",
                f"COMMENT ON TABLE {self.name} IS {literal(self.comment)}",
                *(
                    f"COMMENT ON COLUMN {self.name}.{column.name} IS {literal(column.comment)}"
                    for column in self.columns
                ),
            ]
        )


def literal(text: object) -> str:
    """For the few places in SQL that take no parameter."""
    return "'" + str(text).replace("'", "''") + "'"


def combined(parts: Iterable[Tables]) -> Tables:
    by_name: dict[str, list[pa.Table]] = {}
    for part in parts:
        for name, table in part.items():
            by_name.setdefault(name, []).append(table)
    return {name: pa.concat_tables(tables) for name, tables in by_name.items()}


def _array(values: Any, arrow_type: pa.DataType, length: int) -> pa.Array:
    if isinstance(values, pa.Array | pa.ChunkedArray):
        return values
    if isinstance(values, list):
        return pa.array(values, arrow_type)
    if not isinstance(values, np.ndarray):
        return pa.repeat(pa.scalar(values, arrow_type), length)
    absent = ~np.isfinite(values) if values.dtype.kind == "f" else None
    return pa.array(values, mask=absent).cast(arrow_type)
