"""The pieces of tables that tasks hand to each other, as Parquet files in the work folder."""

import io
import zipfile
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from pathlib import Path

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from returnlevels.storage.definition import Tables
from returnlevels.storage.files import write_atomically
from returnlevels.storage.tables import TABLES


def rows_in(path: Path) -> int:
    """By the footer of a Parquet file, which is written last."""
    with path.open("rb") as file:
        return int(pq.read_metadata(file).num_rows)


@dataclass(frozen=True)
class Parts:
    folder: Path

    def write(self, label: str, tables: Tables) -> None:
        """A task that is run again replaces its own parts."""
        for name, table in tables.items():
            content = pa.BufferOutputStream()
            pq.write_table(table, content)
            self._write(name, label, content.getvalue())

    def pack(self, label: str) -> bytes:
        packed = io.BytesIO()
        with zipfile.ZipFile(packed, "w") as archive:
            for path in self.folder.glob(f"*/{label}.parquet"):
                archive.writestr(path.parent.name, path.read_bytes())
        return packed.getvalue()

    def unpack(self, label: str, packed: bytes) -> None:
        with zipfile.ZipFile(io.BytesIO(packed)) as archive:
            for name in TABLES.keys() & archive.namelist():
                self._write(name, label, archive.read(name))

    def _write(self, name: str, label: str, content: bytes) -> None:
        self.folder.mkdir(exist_ok=True)
        write_atomically(self.folder / name / f"{label}.parquet", content, self.folder)

    def paths(self, name: str) -> list[Path]:
        return sorted((self.folder / name).glob("*.parquet"))

    def size(self) -> int:
        return sum(path.stat().st_size for name in TABLES for path in self.paths(name))

    def read(
        self, columns: Mapping[str, list[str] | None], wanted: Mapping[str, Collection[str]]
    ) -> Tables:
        """These columns, for some stations: `wanted` has their ids by the label of their part."""
        tables = {}
        for name, names in columns.items():
            schema = TABLES[name].schema
            pieces = [schema.empty_table().select(names or schema.names)]
            for label, ids in wanted.items():
                piece = pq.ParquetFile(self.folder / name / f"{label}.parquet").read(names)
                chosen = pa.array(list(ids), pa.string())
                pieces.append(piece.filter(pc.is_in(piece["station_id"], chosen)))
            tables[name] = pa.concat_tables(pieces)
        return tables
