"""Any bytes give observations or one clear sentence. FUZZ_ROUNDS asks for a longer search."""

import gzip
import io
import os
import random

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import xlsxwriter

from returnlevels.errors import InputError
from tests.sources.files.invented import DAYS, RAIN, daily, read, yearly

ROUNDS = int(os.environ.get("FUZZ_ROUNDS", "25"))
PIECES = [
    *',;\t| "\n\r\0#-+./:%Té²٣',
    *("", "0", "24:00", "1e99", "1e308", "-999", "9" * 30, "2003-02-30", "0000", "1/2/3", "Jan"),
    *("date", "year", "month", "day", "hour", "total", "station", "(in)", "5 min", "mm/h", "NA"),
]
OPTIONS = {
    "unit": ["mm", "in/h", "F", "cubits"],
    "element": ["precipitation", "discharge", "temperature_min", "other"],
    "column": ["1", "2", "3"],
    "date_order": ["dmy", "ymd"],
    "decimal": ["comma"],
    "missing": ["none", "0"],
    "duplicates": ["max", "sum"],
    "absent": ["dry", "missing"],
}


def short(text):
    return "\n".join(text.splitlines()[:20]).encode()


def workbook():
    packed = io.BytesIO()
    with xlsxwriter.Workbook(packed, {"default_date_format": "yyyy-mm-dd"}) as book:
        book.set_properties({"created": DAYS[0]})
        sheet = book.add_worksheet()
        sheet.write_column(0, 0, ["date", *DAYS[:20]])
        sheet.write_column(0, 1, ["rain_mm", *RAIN[:20]])
    return packed.getvalue()


def parquet():
    packed = io.BytesIO()
    pq.write_table(pa.table({"date": DAYS[:20], "rain_mm": RAIN[:20]}), packed)
    return packed.getvalue()


SEEDS = {
    "daily": short(daily()),
    "spelt": short(daily("Gauge\nSite;Date;Rain (mm)", "A;{day:%d/%m/%y};{rain}")),
    "spaces": short(daily(None, "{day:%Y %m %d} {rain}")),
    "hourly": short(daily("time,rain_mm", "2003-01-01 {day:%d}:00+01:00,{rain}")),
    "split": short(daily("year,month,day,hour,minute,rain_mm", "2003,1,1,5,{day.day},{rain}")),
    "calendar": short(
        daily(f"year,month,{str(list(range(1, 32)))[1:-1]}", "2003,{day.day}" + ",1" * 28)
    ),
    "maxima": short(yearly("year,5 min,1 h", "{year},{value},1{value}")),
    "peaks": short(yearly("year,date,duration,flow_cfs", "{year},{year}-03-04,1 day,{value}")),
    "bare": short(yearly(None, "{value}")),
    "noaa": short(
        daily(
            "STATION,DATE,PRCP,PRCP_ATTRIBUTES,MDPR,DAPR", 'USC00999999,{day},{day.day},",,0",5,2'
        )
    ),
    "eccc": short(
        daily("Climate ID,Date/Time,Total Precip (mm),Total Precip Flag", "7,{day},{rain},A")
    ),
    "knmi": short(daily("# STN,YYYYMMDD,HH,RH", "9,20030101,{day.day},-1")),
    "by_station": short(daily(None, "USC00999999,{day:%Y%m%d},PRCP,41,,,0,")),
    "gzip": gzip.compress(short(daily()), mtime=0),
    "workbook": workbook(),
    "parquet": parquet(),
}


def damaged(body, rng):
    for _ in range(rng.choice([1, 1, 2, 4, 10])):
        at, piece = rng.randrange(len(body) + 1), rng.choice(PIECES).encode()
        body = rng.choice(
            [
                body[:at] + piece + body[at:],
                body[:at] + piece + body[at + rng.randrange(12) :],
                body[:at] + rng.randbytes(1) + body[at + 1 :],
                body[:at] + rng.randbytes(1) + body[at + 1 :],
                body.replace(body[at : at + rng.randrange(1, 4)] or b",", piece),
                body[:at] if rng.random() < 0.5 else body[at:],
            ]
        )
    return body


def outcome(body, options):
    try:
        return read(body, **options).observations
    except InputError as error:
        return str(error)


@pytest.mark.parametrize("seed", SEEDS)
def test_damaged_files(seed):
    for round_ in range(ROUNDS):
        rng = random.Random(f"{seed} {round_}")
        body = damaged(SEEDS[seed], rng)
        options = {name: rng.choice(given) for name, given in OPTIONS.items() if rng.random() < 0.2}
        found = outcome(body, options)
        if isinstance(found, str):
            assert found.isprintable(), (round_, found)
            assert "invented.csv" in found, (round_, found)
        else:
            assert not any(np.isinf(r.values).any() for o in found for r in o.records), round_


@pytest.mark.parametrize(
    ("body", "kind"),
    [
        (b"", "empty"),
        (b"date,rain_mm\n", "no rows"),
        (b"<!DOCTYPE html><html>404</html>", "web page"),
        (b'{"features": [1, 2]}', "JSON"),
        (b"%PDF-1.7", "PDF"),
        (bytes(range(256)), "not text"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), "not a workbook"),
        (b"1," * 5000, "2,000 columns"),
    ],
    ids=range(8),
)
def test_what_is_not_a_table_is_named(body, kind):
    assert kind in outcome(body, {})


def test_a_stray_cell_in_the_far_corner_of_a_sheet_takes_no_memory():
    packed = io.BytesIO()
    with xlsxwriter.Workbook(packed) as book:
        sheet = book.add_worksheet()
        sheet.write("A1", 1)
        sheet.write("ALL1048576", 2)
    assert "over the limit" in outcome(packed.getvalue(), {})
