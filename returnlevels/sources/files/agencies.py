"""What each agency's tables mean. To add one, describe it here and list it in `AGENCIES`.

Headings are patterns over `headings.words`: lower case, with a space between words and digits.
"""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from datetime import date

import numpy as np
from numpy.typing import NDArray

from returnlevels.core.arrays import Floats
from returnlevels.core.records import Record
from returnlevels.sources.eccc.flags import flagged_record
from returnlevels.sources.files import headings, numbers
from returnlevels.sources.files.grid import Column
from returnlevels.sources.files.table import Table

Flags = NDArray[np.str_]
"""One for each value: "", `FAILED`, `DOUBTFUL`, the number of steps in a total, or a letter."""
FAILED, DOUBTFUL = "!", "?"


@dataclass(frozen=True)
class Agency:
    name: str
    signature: tuple[str, ...] = ()
    """Headings that must all be there."""
    values: Mapping[str, tuple[str, str | None]] = field(default_factory=dict)
    """Heading: element and unit, the best first. A unit of None is for the user to give."""
    confirm: Callable[[Table], bool] = lambda table: True
    roles: Mapping[str, str] = field(default_factory=dict)
    """Role: heading, where the general vocabulary does not do."""
    in_title: str = ""
    """Finds the groups station, name, latitude, longitude and elevation above the header."""
    id_prefix: str = ""
    """Keeps the agency's station numbers apart from another's."""
    id_digits: int | None = None
    country: str | None = None
    date_order: str | None = None
    missing: tuple[str, ...] = ()
    only: Mapping[str, str] = field(default_factory=dict)
    """Heading: what a row must hold there, if the table has that column."""
    stamps_end: bool = False
    """Whether a total over less than a day bears the time at which it ends."""
    flags: Callable[[Table, Column, Floats], tuple[Floats, Flags]] | None = None
    """From the values as written, to the values as meant and their flags."""
    record: Callable[[str, date, Floats, list[str]], Record] | None = None
    """Gives the agency's own letters their meaning, once the steps are in order."""

    def describes(self, column: Column) -> tuple[str, str | None] | None:
        words = headings.words(column.heading)
        return next((it for name, it in self.values.items() if re.fullmatch(name, words)), None)


GENERAL = Agency("a table")


def _flags(column: Column | None, read: Callable[[str], str], rows: int) -> Flags:
    return np.full(rows, "", "U3") if column is None else column.map(read, "U3")


def _after(table: Table, column: Column, places: int, heading: str) -> Column | None:
    place = [c.heading for c in table.columns].index(column.heading) + places
    later = table.columns[place : place + 1]
    return later[0] if later and re.fullmatch(heading, headings.words(later[0].heading)) else None


def _steps(text: str) -> str:
    count = numbers.loose(text)
    return f"{count:.0f}" if 1 < count < 999 else ""


def _noaa_flags(table: Table, column: Column, values: Floats) -> tuple[Floats, Flags]:
    def meaning(attributes: str) -> str:
        _, quality, source, *_ = (part.strip() for part in f"{attributes},,".split(","))
        return FAILED if quality else DOUBTFUL if source == "S" and code == "prcp" else ""

    def flags_of(column: Column) -> Flags:
        if quality := _after(table, column, 2, r"quality flag( \d+)?"):
            return _flags(quality, lambda flag: FAILED if flag else "", len(values))
        attributes = table.named(f"{headings.words(column.heading)} attributes")
        return _flags(attributes, meaning, len(values))

    code = headings.words(column.heading)
    flags = flags_of(column)
    names = {"prcp": ("mdpr", "dapr"), "snow": ("mdsf", "dasf")}.get(code, ())
    found = [table.named(name) for name in names]
    if found and found[0] and found[1]:
        totals, steps = found[0].map(numbers.loose, float), _flags(found[1], _steps, len(values))
        rows = (totals >= 0) & (steps != "") & (flags_of(found[0]) != FAILED) & ~(values > 0)
        return np.where(rows, totals, values), np.where(rows, steps, flags)
    return values, flags


def _noaa_in_tenths(table: Table) -> bool:
    """Orders in inches or millimetres look the same as the archive, but for their decimals."""
    station, day, rain = table.named("station"), table.named("date"), table.named("prcp")
    old_layout = station is not None and station.mostly(lambda text: text.startswith("GHCND:"))
    if rain is None or not rain.sample:
        order = [headings.words(column.heading) for column in table.columns[:3]]
        return order == ["station", "date", "latitude"] and bool(table.named(r"\w+ attributes"))
    amounts = rain.map(numbers.loose, float)
    whole = (amounts > 0).any() and not (amounts % 1 > 0).any()
    return bool(whole and day and (old_layout or table.named("prcp attributes")))


def _knmi_flags(table: Table, column: Column, values: Floats) -> tuple[Floats, Flags]:
    is_rain = headings.words(column.heading) in ("rd", "rh", "rhx")
    return np.where(is_rain & (values == -1), 0.0, values), np.full(len(values), "", "U3")


def _ecad_flags(table: Table, column: Column, values: Floats) -> tuple[Floats, Flags]:
    quality = table.named(f"q {headings.words(column.heading)}")
    codes = quality.map(numbers.loose, float) if quality else np.zeros(len(values))
    return np.where(codes == 9, np.nan, values), np.where(codes == 1, FAILED, "").astype("U3")


def _bom_flags(table: Table, column: Column, values: Floats) -> tuple[Floats, Flags]:
    steps = _flags(table.named("period over which rainfall .*"), _steps, len(values))
    unchecked = _flags(table.named("quality"), lambda flag: DOUBTFUL * (flag == "N"), len(values))
    return values, np.where(steps != "", steps, unchecked)


def _seklima_flags(table: Table, column: Column, values: Floats) -> tuple[Floats, Flags]:
    # −1 is bare ground, or no rain at all.
    element = (MET_NORWAY.describes(column) or ("other",))[0]
    is_none = (values == -1) & (element in ("precipitation", "snow_depth"))
    return np.where(is_none, 0.0, values), np.full(len(values), "", "U3")


def _eccc_flags(table: Table, column: Column, values: Floats) -> tuple[Floats, Flags]:
    name = re.sub(r" (mm|cm|a? ?c|km h)$", "", headings.words(column.heading))
    letters = table.named(f"{re.escape(name)} (flag|indicateur)")
    # A gust too weak to be reported still shows that the day was observed.
    values = np.where(column.map("<31".__eq__, bool), 31.0, values)
    return values, _flags(letters, lambda flag: re.sub("[^A-Z^]", "", flag.upper()), len(values))


def _usgs_flags(table: Table, column: Column, values: Floats) -> tuple[Floats, Flags]:
    def meaning(codes: str) -> str:
        return DOUBTFUL if re.search(r"\b(P|e)\b|[<>]|(?i:provisional|estimated)", codes) else ""

    values = np.where(column.map(lambda text: text.lower() in ("zfl", "dry"), bool), 0.0, values)
    own = f"{re.escape(headings.words(column.heading))} cd"
    found = [_flags(table.named(n), meaning, len(values)) for n in (own, "qualifier", "approval.*")]
    return values, np.where(np.any([f != "" for f in found], axis=0), DOUBTFUL, "").astype("U3")


_NOAA_CODES = {
    "prcp": ("precipitation", "0.1 mm"),
    "snow": ("snowfall", "mm"),
    "snwd": ("snow_depth", "mm"),
    "tmax": ("temperature_max", "0.1 °C"),
    "tmin": ("temperature_min", "0.1 °C"),
    "wsfg": ("wind_gust", "0.1 m/s"),
    "awnd": ("wind_speed", "0.1 m/s"),
}
NOAA_ARCHIVE = Agency(
    "NOAA's daily data in tenths",
    ("station", "date", "|".join(_NOAA_CODES)),
    _NOAA_CODES | {"tavg|tobs": ("other", "0.1 °C"), r"wsf \d": ("other", "0.1 m/s")},
    confirm=_noaa_in_tenths,
    missing=("-9999",),
    flags=_noaa_flags,
)
NOAA_ORDER = replace(
    NOAA_ARCHIVE,
    name="an order from NOAA's Climate Data Online",
    values={code: (element, None) for code, (element, _) in _NOAA_CODES.items()},
    confirm=lambda table: any(
        column.mostly(re.compile(r"(GHCND:)?[A-Z]{2}[\w-]{9}").fullmatch)
        for column in table.columns
    ),
)
DWD = Agency(
    "DWD's format",
    ("stations id", "mess datum( beginn)?"),
    {
        "rsk?|r 1|rws 10|rs 0[15]|niederschlagshoehe": ("precipitation", "mm"),
        "nsh tag": ("snowfall", "cm"),
        "shk? tag|schneehoehe": ("snow_depth", "cm"),
        "txk|lufttemperatur maximum": ("temperature_max", "°C"),
        "tnk|lufttemperatur minimum": ("temperature_min", "°C"),
        "fx|fx 911|fx 10|windspitze maximum": ("wind_gust", "m/s"),
        "fm|f|ff 10|windgeschwindigkeit": ("wind_speed", "m/s"),
        "tmk|tgk|tt tu|tt 10": ("other", "°C"),
    },
    roles={"date": "mess datum( ende)?"},
    id_prefix="DWD-",
    id_digits=5,
    country="GM",
    missing=("-999",),
    stamps_end=True,
)
KNMI = Agency(
    "KNMI's format",
    ("stn", "yyyymmdd"),
    {
        "rd|rh": ("precipitation", "0.1 mm"),
        "tx": ("temperature_max", "0.1 °C"),
        "tn": ("temperature_min", "0.1 °C"),
        "fxx|fx": ("wind_gust", "0.1 m/s"),
        "fg|fh": ("wind_speed", "0.1 m/s"),
        "rhx": ("other", "0.1 mm"),
        "tg|t": ("other", "0.1 °C"),
        "fhx": ("other", "0.1 m/s"),
    },
    roles={"hour": "hh?", "day": "", "month": "", "year": ""},
    in_title=r"(?m)^# *(?P<station>\d+):? +(?P<longitude>-?[\d.]+) +(?P<latitude>[\d.]+) +"
    r"(?P<elevation>-?[\d.]+) +(?P<name>.+)$",
    id_prefix="KNMI-",
    country="NL",
    stamps_end=True,
    flags=_knmi_flags,
)
ECAD = Agency(
    "ECA&D's format",
    ("date", "q (rr|tx|tn|tg|sd|fx|fg)"),
    {
        "rr": ("precipitation", "0.1 mm"),
        "sd": ("snow_depth", "cm"),
        "tx": ("temperature_max", "0.1 °C"),
        "tn": ("temperature_min", "0.1 °C"),
        "fx": ("wind_gust", "0.1 m/s"),
        "fg": ("wind_speed", "0.1 m/s"),
        "tg": ("other", "0.1 °C"),
    },
    roles={"station": "staid"},
    in_title=r"series of station (?P<name>.+?) *\(STAID: *0*(?P<station>\d+)\)",
    id_prefix="ECAD-",
    id_digits=1,
    missing=("-9999",),
    flags=_ecad_flags,
)
BOM = Agency(
    "the Bureau of Meteorology's format",
    ("bureau of meteorology station number|period over which rainfall .*", "year", "month"),
    {
        "rainfall amount millimetres": ("precipitation", "mm"),
        "maximum temperature degree c": ("temperature_max", "°C"),
        "minimum temperature degree c": ("temperature_min", "°C"),
    },
    roles={"station": "bureau of meteorology station number"},
    id_prefix="BOM-",
    id_digits=6,
    country="AS",
    flags=_bom_flags,
)
_NORWEGIAN_STEP = r" (døgn|\d+ (h|t|min))"
MET_NORWAY = Agency(
    "MET Norway's format",
    ("tid norsk normaltid|time norwegian mean time",),
    {
        f"(nedbør|precipitation){_NORWEGIAN_STEP}": ("precipitation", "mm"),
        "snødybde|snow depth": ("snow_depth", "cm"),
        f"(maksimumstemperatur|maximum air temperature){_NORWEGIAN_STEP}": (
            "temperature_max",
            "°C",
        ),
        f"(minimumstemperatur|minimum air temperature){_NORWEGIAN_STEP}": ("temperature_min", "°C"),
        f"(høyeste vindkast|maximum wind gust){_NORWEGIAN_STEP}": ("wind_gust", "m/s"),
        f"(middelvind|mean wind speed)({_NORWEGIAN_STEP})?": ("wind_speed", "m/s"),
        "(middel|luft)temperatur.*|(mean )?air temperature.*": ("other", "°C"),
        ".*middelvind.*|.*mean wind.*": ("other", "m/s"),
    },
    country="NO",
    date_order="dmy",
    stamps_end=True,
    flags=_seklima_flags,
)
_ECCC_RAIN = "total precip mm|precip tot mm|total precipitation|precip amount( mm)?"
ECCC = Agency(
    "ECCC's format",
    (
        "date time.*|date heure.*|local date",
        "(total (precip|precipitation|rain|snow)|precip (amount|tot)|(max|min) temp(erature)?"
        "|pluie tot|temp max|hauteur de precip) (flag|indicateur)|climate identifier",
    ),
    {
        f"{_ECCC_RAIN}|hauteur de precip mm": ("precipitation", "mm"),
        "total rain( mm)?|pluie tot mm": ("precipitation", "mm"),
        "total snow( cm)?|neige tot cm": ("snowfall", "cm"),
        "snow on grnd cm|snow on ground|neige au sol cm": ("snow_depth", "cm"),
        "(max temp|temp max) (a )?c|max temperature": ("temperature_max", "°C"),
        "(min temp|temp min) (a )?c|min temperature": ("temperature_min", "°C"),
        "spd of max gust km h|vit raf max km h|speed max gust": ("wind_gust", "km/h"),
        "mean temperature": ("other", "°C"),
    },
    roles={
        "date": "date time.*|date heure.*|local date",
        "station": "climate id|id climatologique|climate identifier",
        "longitude": "longitude.*|x",
        "latitude": "latitude.*|y",
    },
    in_title=r"(?s)(?:Station Name|Nom de la Station), (?P<name>[^\n]+).*?"
    r"Latitude, (?P<latitude>[\d.,]+).*?Longitude, (?P<longitude>[-\d.,]+).*?"
    r"(?:Climate Identifier|Identification Climat\w*), (?P<station>\w+)",
    country="CA",
    missing=("<31",),
    flags=_eccc_flags,
    record=flagged_record,
)
USGS_RDB = Agency(
    "USGS's RDB format",
    ("agency cd", "site no", "datetime|date|date time"),
    {r"(\w+ )*00060( 00003)?|flow( inst)?": ("discharge", "cfs"), r".* 00065.*": ("other", "ft")},
    in_title=r"(?m)^# +USGS (?P<station>\d+) (?P<name>.+)$",
    id_prefix="USGS-",
    id_digits=8,
    country="US",
    # Ice, equipment fault, out of season, discontinued, rating being developed, and so on.
    missing=("Ice", "Eqp", "Ssn", "Dis", "Rat", "Bkw", "Fld", "Mnt", "Dry", "Pr", "ZFl", "Tst"),
    flags=_usgs_flags,
)
USGS_API = Agency(
    "a reply of USGS's Water Data API",
    ("time", "value", "unit of measure"),
    roles={
        "date": "time",
        "station": "monitoring location id",
        "longitude": "x",
        "latitude": "y",
        "value": "value",
    },
    country="US",
    only={"parameter code": "0*60", "statistic id": "0*3|0*11|"},
    flags=_usgs_flags,
)

AGENCIES = (NOAA_ARCHIVE, NOAA_ORDER, DWD, KNMI, ECAD, BOM, MET_NORWAY, ECCC, USGS_RDB, USGS_API)


def recognise(table: Table) -> Agency:
    for agency in AGENCIES:
        if all(table.named(heading) for heading in agency.signature) and agency.confirm(table):
            return agency
    return GENERAL
