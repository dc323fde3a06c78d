"""What is known of each element before looking at a station."""

from dataclasses import dataclass, replace


@dataclass(frozen=True)
class Prior:
    shape: float
    shape_deviation: float
    storm_km: float
    """The distance over which stations have their extremes in the same events."""
    l_cv_site: float
    """The deviation of log L-CV between stations, however close."""
    l_cv_per_100_km: float = 0.05
    """The deviation that 100 km add to it. Its square grows in proportion to distance."""
    l_cv_per_mean: float = 0.2
    """How steeply log L-CV may vary with the log of the mean."""
    shape_site_share: float = 0.3
    """The share of the shape's variance that is a station's own."""
    shape_km: float = 500.0
    """The distance over which the rest is shared."""
    unlike_km: float = 400.0
    """Stations whose extremes differ in size by a factor of e count as this much farther apart."""


# Tuned on long US records by `validation.split_sample`.
_RAIN = Prior(0.11, 0.05, storm_km=50, l_cv_site=0.04)

# The others are judgements, and wide so that a few decades of record outweigh them.
_OTHER = Prior(0.0, 0.25, storm_km=100, l_cv_site=0.25, l_cv_per_100_km=0.15, shape_site_share=0.5)
_TEMPERATURE = Prior(-0.2, 0.15, storm_km=400, l_cv_site=0.25)
_SNOW = Prior(0.0, 0.15, storm_km=150, l_cv_site=0.12, l_cv_per_100_km=0.1)
_WIND = Prior(-0.05, 0.15, storm_km=100, l_cv_site=0.15, l_cv_per_100_km=0.1)
_OF_MAXIMA = {
    "precipitation": _RAIN,
    "snowfall": _SNOW,
    "snow_depth": _SNOW,
    "temperature_max": _TEMPERATURE,
    "temperature_min": _TEMPERATURE,
    "wind_gust": _WIND,
    "wind_speed": _WIND,
    "discharge": replace(_OTHER, shape=0.1, shape_deviation=0.2),
}
_OF_MINIMA = {"temperature_max": _TEMPERATURE, "temperature_min": _TEMPERATURE}
_ABOVE_ZERO = replace(_OTHER, shape=-0.3, l_cv_site=0.35)


def prior_for(element: str | None, extreme: str, has_true_zero: bool) -> Prior:
    if extreme == "max":
        return _OF_MAXIMA.get(element or "", _OTHER)
    # Minima that cannot pass zero have a bounded tail.
    return _OF_MINIMA.get(element or "", _ABOVE_ZERO if has_true_zero else _OTHER)
