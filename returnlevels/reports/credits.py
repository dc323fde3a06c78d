"""Whom a station's data come from."""

from returnlevels.storage.definition import Row

INVENTED = "Invented data, for demonstration only. They come from no agency and no real place."
_CITATIONS = {
    "ghcnd": "NOAA National Centers for Environmental Information, Global Historical Climatology "
    "Network – Daily (GHCN-Daily), doi:10.7289/V5D21VHZ.",
    "eccc": "Environment and Climate Change Canada, Meteorological Service of Canada.",
    "usgs": "U.S. Geological Survey, Water Data for the Nation.",
    "file": "A file supplied by the user.",
}
_SHORT = {"ghcnd": "NOAA GHCN-Daily", "eccc": "ECCC", "usgs": "USGS", "file": "the user's file"}


def is_invented(station: Row) -> bool:
    """The demo's stations are served in NOAA's formats, so only their names tell."""
    return bool(station["name"].startswith("INVENTED"))


def citation(station: Row) -> str:
    source: str = station["source"]
    return INVENTED if is_invented(station) else _CITATIONS.get(source, source)


def short_credit(station: Row) -> str:
    source: str = station["source"]
    return "invented" if is_invented(station) else _SHORT.get(source, source)
