"""What is known of each element before looking at a station."""

from dataclasses import dataclass, replace


@dataclass(frozen=True)
class Variation:
    """How the logarithm of a quantity varies from place to place, as standard deviations."""

    site: float
    """What is a station's own, however close the next one is."""
    per_100_km: float
    """What 100 km add. Its square grows in proportion to distance."""


@dataclass(frozen=True)
class Prior:
    shape: float
    shape_deviation: float
    storm_km: float
    """The distance over which stations have their extremes in the same events."""
    l_cv: Variation
    mean: Variation | None = None
    """None where a neighbour's mean says nothing, as between rivers."""
    l_cv_per_mean: float = 0.1
    """How steeply log L-CV may vary with the log of the mean."""
    shape_site_share: float = 0.5
    """The share of the shape's variance that is a station's own."""
    shape_km: float = 500.0
    """The distance over which the rest is shared."""
    unlike_km: float = 200.0
    """Stations whose extremes differ in size by a factor of e count as this much farther apart."""
    unlike_factor: float = 5.0
    """A neighbour fades out as its extremes near this many times the station's, or as few."""


# Chosen on the tuning stations of `validation.split_sample`.
_RAIN = Prior(
    0.10, 0.05, 35, l_cv=Variation(0.035, 0.025), mean=Variation(0.025, 0.045), unlike_factor=3
)

# The others are judgements, and wide so that a few decades of record outweigh them.
_OTHER = Prior(0.0, 0.25, 100, l_cv=Variation(0.25, 0.15))
_TEMPERATURE = replace(_OTHER, shape=-0.2, shape_deviation=0.15, storm_km=400)
_SNOW = Prior(0.05, 0.15, 150, l_cv=Variation(0.12, 0.1))
_WIND = Prior(-0.05, 0.15, 100, l_cv=Variation(0.15, 0.1))
_OF_MAXIMA = {
    "precipitation": _RAIN,
    "snowfall": _SNOW,
    "snow_depth": _SNOW,
    "temperature_max": _TEMPERATURE,
    "temperature_min": _TEMPERATURE,
    "wind_gust": _WIND,
    "wind_speed": _WIND,
    "discharge": replace(_OTHER, shape=0.1, shape_deviation=0.2, unlike_factor=100),
}
_OF_MINIMA = {"temperature_max": _TEMPERATURE, "temperature_min": _TEMPERATURE}
_ABOVE_ZERO = replace(_OTHER, shape=-0.3, l_cv=Variation(0.35, 0.15), unlike_factor=100)


def prior_for(element: str | None, extreme: str, has_true_zero: bool) -> Prior:
    if extreme == "max":
        return _OF_MAXIMA.get(element or "", _OTHER)
    # Minima that cannot pass zero have a bounded tail.
    return _OF_MINIMA.get(element or "", _ABOVE_ZERO if has_true_zero else _OTHER)
