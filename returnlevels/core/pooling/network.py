"""Pooling a network: the shape and the L-CV of each station, and how well they are known."""

from dataclasses import dataclass

import numpy as np

from returnlevels.core.arrays import Booleans, Floats, Integers
from returnlevels.core.distributions import gev
from returnlevels.core.distributions.family import Estimate
from returnlevels.core.pooling import dry_years
from returnlevels.core.pooling.kriging import Kriged, krige
from returnlevels.core.pooling.neighbours import Neighbourhoods, neighbourhoods
from returnlevels.core.pooling.noise import MEAN, SHAPE, SPREAD, Noise
from returnlevels.core.pooling.priors import Prior

SHAPE_BOUNDS = (-0.9, 0.7)
_SAME_SITE_KM = 3.0
_UNKNOWN = 100.0  # a variance of log L-CV so wide that only stations inform it
_WEIGHT_THAT_COUNTS = 0.002


@dataclass(frozen=True)
class Stations:
    """Each station's own figures, on the axis of fitted maxima."""

    n: Floats
    moving: Booleans
    l1: Floats
    l2: Floats
    shape: Floats
    has_l_cv: Booleans
    """Whether there is a true zero, and no value below it."""
    dry_share: Floats
    """The share of maxima that are at a true zero."""
    latitude: Floats
    longitude: Floats

    @property
    def l_cv(self) -> Floats:
        """With the sign of l1, and 0 where it has no meaning."""
        return np.where(self.has_l_cv, self.l2 / self.l1, 0)


@dataclass(frozen=True)
class Pooled:
    estimate: Estimate
    error: Noise
    """Of the pooled mean, spread and shape."""
    neighbours: Integers
    neighbour_weight: Floats
    surprise: Floats
    """Of the station's own shape and L-CV, in two columns; NaN where nothing predicts it."""


def pool(stations: Stations, prior: Prior) -> Pooled:
    own, noise = _own_estimates(stations, prior)
    size = np.log(np.where(stations.has_l_cv, np.abs(stations.l1), stations.l2))
    records = np.column_stack([stations.n, stations.l1, stations.l2, stations.shape])

    count = len(own)
    pooled, error = own.copy(), Noise(noise.bias.copy(), noise.covariance.copy())
    neighbours, weight = np.zeros(count, np.int64), np.zeros(count)
    surprise = np.full((count, 2), np.nan)
    for group in neighbourhoods(stations.latitude, stations.longitude, records):
        rows = group.members[:, 0]
        shape, l_cv = _krige(group, own, noise, size, stations.has_l_cv, prior)
        pooled[rows, SHAPE] = prior.shape + shape.value
        pooled[rows, SPREAD] += l_cv.value
        error.covariance[rows] = _error_covariance(noise.covariance[rows], shape, l_cv)
        error.bias[rows, SPREAD] *= l_cv.echo

        has_l_cv = stations.has_l_cv[rows, None]
        shares = np.where(has_l_cv, (shape.weights + l_cv.weights) / 2, shape.weights)[:, 1:]
        neighbours[rows] = np.count_nonzero(shares >= _WEIGHT_THAT_COUNTS, axis=1)
        weight[rows] = np.where(neighbours[rows] > 0, np.clip(shares.sum(axis=1), 0, 1), 0)
        surprise[rows, 0] = shape.surprise
        surprise[rows, 1] = np.where(l_cv.weights[:, 0] < 0.99, l_cv.surprise, np.nan)
    error.bias[:, SHAPE] = 0

    l2 = stations.l2 * np.exp(pooled[:, SPREAD] - own[:, SPREAD])
    estimate = _matching(stations, l2, np.clip(pooled[:, SHAPE], *SHAPE_BOUNDS))
    return Pooled(estimate, error.shifted(stations.l_cv), neighbours, weight, surprise)


def _own_estimates(stations: Stations, prior: Prior) -> tuple[Floats, Noise]:
    """Columns as in `Noise`, with log L-CV as the spread and the shape freed of its bias."""
    n = stations.n * (1 - stations.dry_share)
    shape, dry = stations.shape.copy(), stations.dry_share > 0
    if dry.any():
        shape[dry] -= dry_years.added_shape(stations.l_cv[dry], np.full(dry.sum(), prior.shape))
    # The noise depends on the true shape, for which a first rough shrinkage stands in.
    trust = prior.shape_deviation**2 / (prior.shape_deviation**2 + 0.6 / n)
    rough = prior.shape + trust * (shape - prior.shape)
    noise = Noise.of(n, rough, stations.moving).shifted(-stations.l_cv)
    log_l_cv = np.log(np.where(stations.has_l_cv, np.abs(stations.l_cv), 1))
    return np.column_stack([stations.l1, log_l_cv, shape - noise.bias[:, SHAPE]]), noise


def _krige(
    group: Neighbourhoods, own: Floats, noise: Noise, size: Floats, has_l_cv: Booleans, prior: Prior
) -> tuple[Kriged, Kriged]:
    """The shape's departure from the prior, and log L-CV's from the station's own."""
    members, km = group.members, group.km
    larger = size[members] - size[members[:, :1]]
    far = np.sqrt(km**2 + (prior.unlike_km * (larger[:, :, None] - larger[:, None, :])) ** 2)
    same_site = np.exp(-far / _SAME_SITE_KM)
    same_storms = 0.5 * np.exp(-km / _SAME_SITE_KM) + 0.48 * np.exp(-km / prior.storm_km)
    same_storms += 0.02 * np.eye(members.shape[1])

    def sampling(which: int) -> Floats:
        deviation = np.sqrt(noise.variance(which)[members])
        return same_storms * deviation[:, :, None] * deviation[:, None, :]

    site = prior.shape_site_share
    alike = site * same_site + (1 - site) * np.exp(-far / prior.shape_km)
    departures = own[members, SHAPE] - prior.shape
    shape = krige(departures, prior.shape_deviation**2 * alike, sampling(SHAPE), group.presence)

    signal = _UNKNOWN + prior.l_cv_site**2 * same_site - prior.l_cv_per_100_km**2 * far / 100
    signal += prior.l_cv_per_mean**2 * larger[:, :, None] * larger[:, None, :]
    presence = group.presence * (has_l_cv[members] & has_l_cv[members[:, :1]])
    presence[:, 0] = 1
    departures = own[members, SPREAD] - own[members[:, :1], SPREAD]
    return shape, krige(departures * (presence > 0), signal, sampling(SPREAD), presence)


def _error_covariance(sampling: Floats, shape: Kriged, l_cv: Kriged) -> Floats:
    """The station's own mean stays, and its error is still felt in what is echoed of the rest."""
    shares = np.ones_like(sampling)
    shares[:, MEAN, SPREAD] = shares[:, SPREAD, MEAN] = l_cv.echo
    shares[:, MEAN, SHAPE] = shares[:, SHAPE, MEAN] = shape.echo
    both = np.maximum((shape.weights * l_cv.weights).sum(axis=1), shape.echo * l_cv.echo)
    shares[:, SPREAD, SHAPE] = shares[:, SHAPE, SPREAD] = both
    covariance = sampling * shares
    covariance[:, SPREAD, SPREAD], covariance[:, SHAPE, SHAPE] = l_cv.variance, shape.variance
    return covariance


def _matching(stations: Stations, l2: Floats, shape: Floats) -> Estimate:
    estimate, dry = gev.with_lmoments(stations.l1, l2, shape), stations.dry_share > 0
    if dry.any():
        l1 = stations.l1[dry]
        # No distribution has an L-CV of 1 or more, so pooling may go only halfway there.
        cut = dry_years.with_lmoments(
            l1, np.minimum(l2[dry], (l1 + stations.l2[dry]) / 2), shape[dry]
        )
        estimate.location[dry], estimate.scale[dry] = cut.location, cut.scale
    return estimate
