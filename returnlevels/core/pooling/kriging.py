"""The best linear estimate of a quantity at a station, from noisy values there and nearby."""

from dataclasses import dataclass

import numpy as np

from returnlevels.core.arrays import Floats

SURPRISE = 2.5
"""A value more deviations than this from what the others predict is taken as a case apart."""
USUAL_SCATTER = 1.2


@dataclass(frozen=True)
class Kriged:
    """Arrays with a row for each neighbourhood, whose first member is the station in question."""

    value: Floats
    variance: Floats
    weights: Floats
    """Of each member."""
    echo: Floats
    """How much of the station's own sampling error comes back in `value`."""
    surprise: Floats
    """The station's own value less what the others predict, in deviations."""


def krige(observed: Floats, signal: Floats, noise: Floats, presence: Floats) -> Kriged:
    """`observed` are departures from the prior mean; `signal` and `noise` are covariances.

    Where the members disagree more than those allow, singly or all round, they are taken to truly
    differ by that much more, and so count for less in each other's estimates.
    """
    diagonal = np.arange(observed.shape[1])
    total = signal + noise
    total[:, diagonal, diagonal] += noise[:, diagonal, diagonal] * (1 / (presence + 1e-12) - 1)

    # Leave-one-out residuals, all from one inverse (Dubrule 1983).
    precision = np.linalg.inv(total)
    unexplained = 1 / precision[:, diagonal, diagonal]
    surprise = np.einsum("sij,sj->si", precision, observed) * np.sqrt(unexplained)
    singly = np.maximum(surprise**2 - SURPRISE**2, 0) * unexplained
    scatter = (presence * (np.minimum(surprise**2, SURPRISE**2) - USUAL_SCATTER)).sum(axis=1)
    all_round = np.maximum(scatter, 0) / (presence / unexplained).sum(axis=1)
    members = presence.sum(axis=1)
    apart = singly + (all_round * (members - 1) / (members + 4))[:, None]

    total[:, diagonal, diagonal] += apart
    with_truth = signal[:, 0].copy()
    with_truth[:, 0] += apart[:, 0]
    weights = np.linalg.solve(total, with_truth[:, :, None])[:, :, 0]
    return Kriged(
        value=(weights * observed).sum(axis=1),
        variance=with_truth[:, 0] - (weights * with_truth).sum(axis=1),
        weights=weights,
        echo=(weights * noise[:, 0]).sum(axis=1) / noise[:, 0, 0],
        surprise=surprise[:, 0],
    )
