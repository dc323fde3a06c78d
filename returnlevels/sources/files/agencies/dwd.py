"""Germany's Deutscher Wetterdienst."""

from returnlevels.sources.files.agencies.description import Agency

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
