"""However an invented file is saved or typed, it gives the values that were written into it."""

import gzip
import io
import zipfile
from datetime import date, datetime

import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import xlsxwriter

from returnlevels.errors import InputError
from tests.sources.files.invented import (
    DAYS,
    MAXIMA,
    RAIN,
    YEARS,
    daily,
    lines,
    maxima,
    observed,
    read,
    record,
    values,
    yearly,
)


def assert_is_the_rain(content, **options):
    found = record(content, **options)
    assert (found.element, found.start, found.unit) == ("precipitation", DAYS[0], None)
    assert values(found) == RAIN


def zipped(**members):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in members.items():
            archive.writestr(f"{name}.txt", text)
    return packed.getvalue()


def workbook(**sheets):
    packed = io.BytesIO()
    with xlsxwriter.Workbook(packed, {"default_date_format": "yyyy-mm-dd"}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return packed.getvalue()


ROWS = [("Date", "Rain (mm)"), *zip(DAYS, RAIN, strict=True)]
SAME_RAIN = {
    "clean": daily(),
    "semicolons and decimal commas": daily().replace(",", ";").replace(".", ","),
    "quoted decimal commas": daily(row='{day},"{rain}"').replace(".", ","),
    "tabs": daily().replace(",", "\t"),
    "spaces": daily("date   rain (mm)", "{day}   {rain}"),
    "spaces in a heading": daily("Date  Rainfall amount in mm", "{day}  {rain}"),
    "spaces in headings": daily("Y M D Rainfall amount in mm", "{day:%Y %m %d} {rain}"),
    "padded with spaces": daily(" date  rain_mm", "  {day}  {rain:>30} "),
    "markdown": daily("| date | rain_mm |\n|---|---|", "| {day} | {rain} |"),
    "reversed columns": daily("RAIN_MM,DATE", "{rain},{day}"),
    "date far to the right": daily("note," * 20 + "rain_mm,date", "," * 20 + "{rain},{day}"),
    "newest first": lines("date,rain_mm", daily().splitlines()[:0:-1]),
    "old Mac line ends": daily().replace("\n", "\r"),
    "empty rows": daily(row="{day},{rain}\n\n,"),
    "title": "Gauge 7, 2003 to 2004\n\nExported,2024-01-05\nHeight,120\n" + daily(),
    "unit in the title": "Daily rainfall, in millimetres\n" + daily("date,amount"),
    "units row": daily("date,rain\n,mm"),
    "group row": daily("When,What\ndate,rain_mm"),
    "unit in the cells": daily("date,rain", "{day},{rain} mm"),
    "unit column": daily("date,rain,unit", "{day},{rain},mm"),
    "totals": daily() + "Total,999.9\nMean,2.5\nSource: invented\n",
    "total with no label": daily() + ",2000.5\n",
    "comments": "# invented\n" + daily(row="{day},{rain}\n# checked"),
    "header repeated": daily().replace("2004-01-01", "date,rain_mm\n2004-01-01"),
    "rows repeated": daily() + daily(None),
    "traces": daily().replace(",0.0\n", ",T\n"),
    "exponents": daily(row="{day},{rain:.4e}"),
    "row numbers": lines(",date,value_mm", [f"{i},{DAYS[i]},{r}" for i, r in enumerate(RAIN)]),
    "row numbers from R": lines(
        '"date" "rain_mm"', [f'"{i + 1}" {DAYS[i]} {r}' for i, r in enumerate(RAIN)]
    ),
    "notes with line breaks": daily("date,rain_mm,note", '{day},{rain},"read by\nthe warden"'),
    "split dates": daily("Year,Month,Day,Rain (mm)", "{day.year},{day.month},{day.day},{rain}"),
    "months by name": daily("Dag;Maand;Jaar;Neerslag [mm]", "{day.day};{day:%B};{day.year};{rain}"),
    "lettered dates": daily("Y,M,D,rain_mm", "{day:%Y,%m,%d},{rain}"),
    "day of year": daily("year,doy,rain_mm", "{day:%Y,%j},{rain}"),
    "serial dates": lines("date,rain_mm", [f"{37622 + i},{r}" for i, r in enumerate(RAIN)]),
    "early dates in writing": lines(
        "date,rain_mm", [f"{DAYS[i] if i < 30 else 37622 + i},{r}" for i, r in enumerate(RAIN)]
    ),
    "gzip": gzip.compress(daily().encode()),
    "zip": zipped(rain=daily(), Metadaten_1="about"),
    "workbook": workbook(Cover=[["Invented"], ["Version", 2]], Data=[["Gauge 7"], [], *ROWS]),
    "text pasted into a workbook": workbook(Data=[[line] for line in daily().splitlines()]),
}


@pytest.mark.parametrize("name", SAME_RAIN)
def test_layout_and_packing_do_not_change_the_record(name):
    assert_is_the_rain(SAME_RAIN[name])


@pytest.mark.parametrize("header", ["", "Gauge 7\n"])
@pytest.mark.parametrize(
    "row", ["{day},{rain}", "{day:%Y %m %d} {rain}", "77,{day:%Y,%m,%d},{rain}"]
)
def test_a_record_needs_no_header(header, row):
    assert_is_the_rain(header + daily(None, row), unit="mm")


@pytest.mark.parametrize(
    "form",
    [
        "%d/%m/%Y",
        "%m/%d/%Y",
        "%d.%m.%y",
        "%m/%d/%y",
        "%Y/%m/%d",
        "%Y%m%d",
        "%Y%m%d09",
        "%d %b %Y",
        "%d-%b-%y",
        "%B %d, %Y",
        "%A, %d %B %Y",
        "%Y-%m-%d 00:00:00",
        "%Y-%m-%dT09:00:00+10:00",
        "%Y-%m-%d 24:00",
        "%m/%d/%Y 7:00 AM",
        "%Y年%m月%d日",
    ],
)
def test_date_spellings(form):
    assert_is_the_rain(daily("date;rain_mm", f"{{day:{form}}};{{rain}}"))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
def test_encodings_keep_names_and_values(encoding):
    text = daily("Station,Date,Précipitation (mm)", "Québec,{day},{rain}").encode(encoding)
    assert_is_the_rain(text)
    assert observed(text).station.name == "Québec"


def test_a_stray_byte_does_not_spoil_the_rest_of_a_utf8_file():
    text = daily("Station,Date,Précipitation (mm)", "Québec,{day},{rain}").encode()
    assert_is_the_rain(text.replace("Qué".encode(), "Qué".encode("cp1252"), 1))


def test_a_code_page_in_another_script_is_detected():
    title = "Суточные суммы атмосферных осадков по данным метеорологической станции\n"
    text = title + daily("station,date,rain_mm", "Москва,{day},{rain}")
    assert observed(text.encode("cp1251")).station.name == "Москва"


@pytest.mark.parametrize(
    "days",
    [DAYS, pa.array([datetime(d.year, d.month, d.day) for d in DAYS], pa.timestamp("ns", "UTC"))],
)
def test_parquet(days):
    packed = io.BytesIO()
    pq.write_table(pa.table({"rain_mm": pa.array(RAIN, pa.float32()), "date": days}), packed)
    assert_is_the_rain(packed.getvalue())


def test_a_workbook_of_another_kind_is_named():
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        archive.writestr("content.xml", "<office:document-content/>")
    with pytest.raises(InputError, match="ods or xlsb workbook"):
        read(packed.getvalue())


def test_several_sheets_need_a_choice():
    book = workbook(North=ROWS[:100], South=ROWS)
    with pytest.raises(InputError, match=r"'North', 'South'.*--sheet"):
        read(book)
    assert_is_the_rain(book, sheet="south")
    assert_is_the_rain(book, sheet=2)
    with pytest.raises(InputError, match="Unknown sheet 'East'"):
        read(book, sheet="East")


def by_month(header, label, filler=""):
    rain = dict(zip(DAYS, RAIN, strict=True))
    rows = []
    for first in (day for day in DAYS if day.day == 1):
        month = [str(r) for day, r in rain.items() if day.replace(day=1) == first]
        cells = month + [filler] * (31 - len(month))
        rows.append(",".join([label.format(first), *cells] + ["321.5"] * header.endswith("Total")))
    return lines(header, rows)


def numbered(form):
    return ",".join(form.format(day) for day in range(1, 32))


@pytest.mark.parametrize(
    "text",
    [
        by_month(f"Year,Month,{numbered('{}')}", "{:%Y,%m}"),
        by_month(f"Year,Month,{numbered('D{:02}')},Total", "{:%Y,%b}", "-999"),
        by_month(f"Month,{numbered('Day {}')}", "{:%Y-%m}", "0"),
        by_month("", "{:%Y,%m}", "-99.9"),
        by_month(f"Year,Month,{numbered('{}')}", "{:%Y,%b}")
        .replace("2003,", ",")
        .replace("\n,Jan", "\n2003,Jan"),
    ],
    ids=["numbers", "totals", "one column of months", "no header", "merged years"],
)
def test_a_row_a_month_and_a_column_a_day(text):
    assert_is_the_rain(text, unit="mm")


def test_a_row_a_day_and_a_column_a_month_or_year():
    rain = {(d.year, d.month, d.day): str(r) for d, r in zip(DAYS, RAIN, strict=True)}
    names = ",".join(f"{date(2000, month, 1):%b}" for month in range(1, 13))
    by_day = [
        f"{year},{day}," + ",".join(rain.get((year, month, day), "") for month in range(1, 13))
        for year in (2003, 2004)
        for day in range(1, 32)
    ]
    assert_is_the_rain(lines(f"Year,Day,{names}", by_day), unit="mm")

    by_year = [
        f"{d.month},{d.day},"
        + ",".join(rain.get((y, d.month, d.day), "") for y in range(2003, 2008))
        for d in DAYS[365:]
    ]
    found = record(lines("Month,Day,2003,2004,2005,2006,2007", by_year), unit="mm")
    assert values(found)[: len(RAIN)] == RAIN


SAME_MAXIMA = {
    "clean": yearly(),
    "no header": yearly(None),
    "unknown headings": yearly("Jahrgang;Höchstwert", "{year};{value}").replace(".", ","),
    "sorted by size": lines(
        "rank,year,max",
        [f"{i},{y},{v}" for i, (v, y) in enumerate(sorted(zip(MAXIMA, YEARS, strict=True)), 1)],
    ),
    "water years": lines(
        "Water year,max", [f"{y - 1}/{y % 100:02},{v}" for y, v in zip(YEARS, MAXIMA, strict=True)]
    ),
    "two-digit years": lines(
        "yr,max", [f"{y % 100:02},{v}" for y, v in zip(YEARS, MAXIMA, strict=True)]
    ),
    "years with a point": yearly(row="{year}.0,{value}"),
    "years with a separator": yearly(row='"{year:,}",{value}'),
    "dated at the year's end": yearly("time,max", "{year}-12-31,{value}"),
    "statistics below": yearly() + "\nMean,50.1\nStandard deviation,12\n",
    "years across": lines(f"Year,{','.join(map(str, YEARS))}", [f"mm,{str(MAXIMA)[1:-1]}"]),
}


@pytest.mark.parametrize("name", SAME_MAXIMA)
def test_shapes_of_annual_maxima(name):
    found = maxima(SAME_MAXIMA[name], unit="mm")
    assert [(year.year, year.day) for year in found.years] == [(year, None) for year in YEARS]
    assert (values(found), found.dated, found.unit) == (MAXIMA, True, None)


@pytest.mark.parametrize(
    "text",
    [
        yearly(None, "{value}"),
        yearly("max", "{value}"),
        yearly(None, "{value}").replace(".", ","),
        yearly("Maxima, 1981 to 2010\n\nvalue", "{value}").replace(".", ","),
        yearly("max", "{value}") + f"{sum(MAXIMA):.1f}\n",
        yearly(",max", ",{value}") + "Mean,50.1\n",
        yearly("max", "{value}") + "Total\n12\n",
        yearly("max\nNA", "{value}"),
    ],
    ids=range(8),
)
def test_a_bare_column_is_fitted_in_its_own_unit(text):
    found = maxima(text)
    assert (values(found), found.dated, found.unit, found.element) == (MAXIMA, False, "", "other")


@pytest.mark.parametrize("header", ["", "year,max"])
@pytest.mark.parametrize("separator", ", ")
@pytest.mark.parametrize("gap", ["", "1992,\n", "1992\n", "1992,NA\n", "1992,-\n"])
def test_whole_numbers_beside_years_are_not_decimals(header, separator, gap):
    text = lines(header, [f"1990,45\n1991,52\n{gap}1993,47"]).replace(",", separator)
    found = {year.year: year.value for year in maxima(text).years if year.value > 0}
    assert found == {1990: 45, 1991: 52, 1993: 47}


@pytest.mark.parametrize(
    "text",
    [
        "year,max\n1990,45 mm\n1991,52mm\n1992,\n1993,47 mm\n",
        "1990,45 mm\n1991,52 mm\n1993,47 mm\n",
        "year,max\n1990,４５\n1991,52\n1993,47\n",
        "max,year\n45,1990\n52,1991\n,1992\n47,1993\n",
        "45,1990\n52,1991\n,1992\n47,1993\n",
        "yr,max\n89,NA\n90,45\n91,52\n93,47\n",
    ],
    ids=[
        "units",
        "units, no header",
        "wide digits",
        "years last",
        "last, no header",
        "short years",
    ],
)
def test_whole_numbers_beside_years_however_they_are_typed(text):
    found = {year.year: year.value for year in maxima(text).years if year.value > 0}
    assert found == {1990: 45, 1991: 52, 1993: 47}


def test_whole_degrees_below_zero_before_their_years():
    text = "min_temperature_c,year\n-5,1990\n-12,1991\n3,1995\n"
    assert values(maxima(text)) == [-5, -12, 3]


@pytest.mark.parametrize(
    ("header", "form"),
    [("date,rain", "{serial}"), ("date,rain", "{day:%Y%m%d}"), ("", "{day:%Y%m%d}")],
)
@pytest.mark.parametrize("wet", ["7", "7.5"])
@pytest.mark.parametrize("gap", [None, "", "NA"])
def test_whole_numbers_beside_day_numbers_are_not_decimals(header, form, wet, gap):
    cells = [gap if i == 20 else "0" if i % 3 else wet for i in range(len(DAYS))]
    rows = [
        f"{form.format(day=day, serial=37622 + i)},{cell}"  # Spreadsheets' 2003-01-01.
        for i, (day, cell) in enumerate(zip(DAYS, cells, strict=True))
        if cell is not None
    ]
    found = record(lines(header, rows), unit="mm")
    assert found.start == DAYS[0]
    assert values(found) == [None if i == 20 else float(cell) for i, cell in enumerate(cells)]


@pytest.mark.parametrize("wet", ["7", "7.5"])
def test_day_numbers_with_no_heading_are_not_taken_for_maxima(wet):
    rows = [f"{37622 + i},{0 if i % 3 else wet}" for i in range(len(DAYS)) if i != 20]
    with pytest.raises(InputError, match="several columns could hold the values"):
        read(lines("", rows))


def test_a_column_with_thousands_and_points_stays_whole():
    assert values(maxima("1,850.5\n2,210.0\n3,700.2\n")) == [1850.5, 2210, 3700.2]


@pytest.mark.parametrize(
    "column",
    [
        ["45,2", "52", "47,1", "46,9"],
        ["1850", "2210", "1940", "1700"],
        ["5280,3", "5281,2", "5280,9", "5282,4", "5281,7"],
        ["3120,5", "4410,2", "5200,0", "12950,8"],
        ["1 850", "2 210", "940", "3 700"],
    ],
)
def test_a_column_with_commas_or_spaces_in_its_numbers_stays_whole(column):
    expected = [float(cell.replace(",", ".").replace(" ", "")) for cell in column]
    assert values(maxima(lines("max", column))) == expected


@pytest.mark.parametrize(
    "flow", ["12,345.5", "12.345,5", "12\u202f345,5", "12'345.5", "１２３４５.５"]
)
def test_thousands_separators(flow):
    assert values(maxima(f"year;Q m3/s\n1990;{flow}\n1991;700\n")) == [12345.5, 700]
