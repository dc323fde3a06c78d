"""Rebuilds the simulated tables that the package ships: `python -m validation.tables [TABLE…]`.

Records of each length are drawn with shapes spread flat over a wide range, fitted, and sorted into
classes by their *fitted* shape. Each class gives the quantiles of the errors and of the test
scores. A station then looks up the class of its own fitted shape.
"""

import sys
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from returnlevels.core import goodness, intervals, simulated
from returnlevels.core.arrays import Floats
from returnlevels.core.distributions import gev
from returnlevels.core.distributions.family import Estimate
from returnlevels.core.models import Model
from returnlevels.core.moments import LMoments
from returnlevels.core.pooling import noise
from returnlevels.core.recipes import RECIPES
from returnlevels.core.sample import Sample, sorted_blocks
from returnlevels.core.status import FIRST_FAILURE
from validation import sampling

FOLDER = Path(simulated.__file__).parent
SEED = 2004
RECORDS = 120_000
MOST_VALUES = 8_000_000
"""Long records are nearer their limiting laws, and fewer of them are drawn."""
CLASSES = 16
AGAINST_EV2 = "ev1-against-ev2"

MODEL_OF = {
    recipe.table: model
    for model, recipe in RECIPES.items()
    if recipe.table == f"{model.distribution}-{model.method}"
}
TABLES = (*MODEL_OF, AGAINST_EV2, noise.TABLE)

# EV2 and EV3 hold what is drawn to their own side, which leaves a share of the records at EV1.
SHAPE_RANGES = {
    "ev1": (0.0, 0.0),
    "ev2": (-0.3, 0.8),
    "ev3": (-0.9, 0.3),
    "gev": (-0.9, 0.8),
    "pareto": (-1.5, 0.8),
    "exponential": (0.0, 0.0),
    "glo": (-0.6, 0.8),
    "pearson3": (-4.5, 4.5),
    "weibull": (0.05, 1.8),  # of 1/shape
    "wakeby": (-0.6, 0.7),
}


def true_parameters(model: Model, rng: np.random.Generator, rows: int) -> Estimate:
    bounds = (0.0, 0.65) if model.method == "fixed_shape" else SHAPE_RANGES[model.distribution]
    shape, extra = rng.uniform(*bounds, rows), ()
    if model.distribution == "ev2":
        shape = np.maximum(shape, 0)
    elif model.distribution == "ev3":
        shape = np.minimum(shape, 0)
    elif model.distribution == "weibull":
        shape = 1 / shape
    elif model.distribution == "wakeby":
        extra = (rng.uniform(1, 10, rows), rng.uniform(0.05, 0.7, rows))
    return Estimate(np.zeros(rows), np.ones(rows), shape, extra)


def records(model: Model, n: int, moving: bool, count: int) -> Iterator[tuple[Estimate, Sample]]:
    """Blocks of true parameters, and of samples drawn from them."""
    rng = np.random.default_rng([SEED, n, moving])
    step = max(1, 20_000 // n)
    for _ in range(0, count, step):
        truth, weights = true_parameters(model, rng, step), None
        if moving:
            chances, weights = sampling.moving_years(rng, step, n)
        else:
            draw = sampling.largest_peaks if model.method == "peaks" else sampling.fixed_years
            chances = draw(rng, step, n)
        for rows, sample in sorted_blocks(RECIPES[model].family.level(chances, truth), weights):
            yield truth[rows], sample


def outcomes(model: Model, truth: Estimate, sample: Sample) -> dict[str, Floats]:
    """For each record that can be fitted: its shape, its errors and its test scores."""
    recipe = RECIPES[model]
    if model.method == "fixed_shape":
        recipe = replace(recipe, estimator=partial(gev.by_fixed_shape, shape=truth.shape))
    estimate = recipe.estimator(sample)
    annual = gev.FAMILY if model.method == "peaks" else recipe.family
    ruler, chances = intervals.Ruler(annual, estimate), gev.gumbel_exceedance(intervals.VARIATES)
    true, fitted = (ruler.measure(annual.level(chances, p)) for p in (truth, estimate))
    found = {"tails": estimate.tail, "errors": (true - fitted) * np.sqrt(sample.n[:, None])}
    comparison = goodness.Comparison(sample, recipe.family, estimate)
    found |= {name: d.score(comparison, sample.n) for name, d in goodness.DISTANCES.items()}
    usable = np.less(estimate.status, FIRST_FAILURE)
    usable = usable & np.isfinite(np.column_stack(list(found.values()))).all(axis=1)
    return {name: column[usable] for name, column in found.items()}


def scores_against_ev2(truth: Estimate, sample: Sample) -> dict[str, Floats]:
    return {
        "tails": truth.shape,
        "kappa": goodness.kappa(sample),
        "likelihood_ratio": np.nan_to_num(goodness.signed_root_of_likelihood_ratio(sample)),
    }


def sampling_errors(truth: Estimate, sample: Sample) -> dict[str, Floats]:
    m = LMoments(sample)
    errors = (
        (m.l1 - gev.mean(truth.shape)) / m.l2,
        np.log(m.l2 / gev.l_scale(truth.shape)),
        gev.shape_from_l_skewness(m.t3) - truth.shape,
    )
    return {"tails": truth.shape, "noise": np.column_stack(errors)}


def summary(name: str, draws: Floats, n: int) -> dict[str, Floats]:
    """What a table keeps of the draws of one class."""
    if name == "tails":
        return {name: draws.mean()}
    if name == "errors":
        return {name: np.quantile(draws, intervals.CHANCES, axis=0).T}
    if name == "noise":
        return {"bias": n * draws.mean(axis=0), "covariance": n * np.cov(draws.T)}
    return {name: np.quantile(draws, 1 - goodness.P_VALUES)}


def entries(table: str, n: int, moving: bool) -> dict[str, Floats]:
    """One record length of a table: arrays by class of shape."""
    if table == AGAINST_EV2:
        model, measure = Model("ev1", "mle"), scores_against_ev2
    elif table == noise.TABLE:
        model, measure = Model("gev", "lmoments"), sampling_errors
    else:
        model, measure = MODEL_OF[table], partial(outcomes, MODEL_OF[table])
    slow = model.distribution in ("pearson3", "wakeby")
    count = min(RECORDS, MOST_VALUES // n) // (3 if moving else 1) // (3 if slow else 1)
    with np.errstate(all="ignore"):
        blocks = [measure(*block) for block in records(model, n, moving, count)]
    draws = {name: np.concatenate([block[name] for block in blocks]) for name in blocks[0]}
    order = np.argsort(draws["tails"], kind="stable")
    classes = [
        {k: v for name in draws for k, v in summary(name, draws[name][rows], n).items()}
        for rows in np.array_split(order, CLASSES if np.ptp(draws["tails"]) else 1)
    ]
    return {name: np.array([each[name] for each in classes]) for name in classes[0]}


def rebuild(table: str) -> None:
    for moving in (False,) if table.endswith("peaks") else (False, True):
        lengths = [entries(table, n, moving) for n in simulated.YEARS.tolist()]
        arrays = {name: np.array([e[name] for e in lengths], np.float16) for name in lengths[0]}
        np.savez_compressed(FOLDER / simulated.file_name(table, moving), **arrays)


if __name__ == "__main__":
    for name in sys.argv[1:] or TABLES:
        print(name, flush=True)
        rebuild(name)
