"""Advice from the Python functions, and on a model that cannot be fitted."""

import re
from functools import partial

import nibabel
import numpy as np
import pandas as pd
import pytest

import radiosel
from radiosel import InputError
from radiosel.messages import collect
from tests.inputs.small_study import EXPRESSION, SETS
from tests.inputs.test_images import IMAGE, moved
from tests.support.studies import AFFINE

_RANDOM = np.random.default_rng(3)
NAMES = [f"s{k:02d}" for k in range(60)]


def noise(columns, prefix):
    return pd.DataFrame(_RANDOM.standard_normal((60, columns)), NAMES).add_prefix(prefix)


SCORES, WIDE = noise(6, "p"), noise(150, "w")
OUTCOME = SCORES.p0 + noise(1, "e").e0
IMAGING = noise(3, "f") + SCORES.iloc[:, :3].to_numpy()
AGE = noise(1, "age")
TIME, EVENT = (np.exp(-OUTCOME / 2) * 100).round(1), pd.Series([1, 1, 0] * 20, NAMES)
SURVIVAL = pd.DataFrame({"time": TIME, "event": EVENT})
YES = (OUTCOME > 0).astype(int)
SPANS = pd.to_timedelta(TIME * 10, "D")
SAMPLES = [_RANDOM.normal(k / 4, 1, 400) for k in range(4)]
BRAIN = (IMAGE > 0).astype(np.uint8)


def fit(level=0.95, **changes):
    given = {"pathways": SCORES, "outcome": OUTCOME, "seed": 1, "chains": 2, "draws": 400} | changes
    return radiosel.fit(**given).intervals(level)


def gsva(**changes):
    return radiosel.gsva(**{"expression": EXPRESSION, "gene_sets": SETS} | changes)


def mean(**changes):
    return radiosel.restricted_mean(**{"time": TIME, "event": EVENT} | changes)


def stripe(**changes):
    return radiosel.white_stripe(**{"volume": IMAGE} | changes).mu


def densities(**changes):
    return radiosel.density_pca(**{"samples": SAMPLES} | changes).scores


def case(name, function, fault, *mends):
    """A mend is the arguments to change next, or finds them in the message."""
    return pytest.param(function, fault, mends, id=name)


def twins(gap):
    return SCORES.assign(p1=SCORES.p0 + gap * SCORES.p1)


def its_number(key):
    return lambda message: {key: int(re.findall(r"\d+", message)[-1])}


COX, LOGISTIC = partial(fit, outcome=SURVIVAL, model="cox"), partial(fit, outcome=YES, model="logistic")
ARGUMENTS = [
    case("Give a whole number, ", fit, {"penalty_seed": -1}, {"penalty_seed": 0}),
    case("Give a whole number of at least", fit, {"chains": 0}, its_number("chains")),
    case("Give a whole number of at least", fit, {"draws": 0}, {"draws": 400}),
    case("have not mixed", fit, {"draws": 10}, {"draws": 400}),
    case("Give a number.", fit, {"outcome_penalty": "1"}),
    case("Give a positive number", fit, {"outcome_penalty": 0}),
    case("Give a share between", fit, {"level": 95}),
    case(
        "is the outcome. Remove it from the covariates", fit, {"covariates": AGE.assign(y=OUTCOME)}, {"covariates": AGE}
    ),
    case(
        "or use cohort='complete'",
        fit,
        {"phenotypes": IMAGING, "cohort": "all", "imaging_components": 1},
        {"imaging_components": 0},
        {"cohort": "complete"},
    ),
    case("but there is no imaging. Set", fit, {"imaging_components": 1}, {"imaging_components": 0}),
    case("leaves stage one nothing", fit, {"phenotypes": IMAGING, "imaging_components": 3}, {"imaging_components": 1}),
    case(
        "' holds dates or durations",
        COX,
        {"outcome": SURVIVAL.assign(time=SPANS)},
        {"outcome": SURVIVAL.assign(time=SPANS.dt.days)},
    ),
    case("holds complex numbers", fit, {"outcome": OUTCOME + 0j}),
    case("has no names to match", fit, {"pathways": SCORES.to_numpy(), "covariates": AGE[::-1]}, {"pathways": SCORES}),
    case("is not a table", fit, {"outcome": 3}, {"outcome": OUTCOME.to_frame()}, {"outcome": OUTCOME.to_numpy()}),
    case("at least one row and one column", fit, {"pathways": SCORES[[]]}, {"pathways": SCORES[["p0"]]}),
    case(
        "Move names into the index",
        fit,
        {"pathways": SCORES.assign(name=NAMES)},
        {"pathways": SCORES.assign(name=NAMES).set_index("name")},
    ),
    case("holds infinite values", fit, {"outcome": OUTCOME.replace(OUTCOME.s00, -np.inf)}),
    case("Give one a subject", fit, {"outcome": OUTCOME.to_numpy()[1:]}, {"outcome": OUTCOME.to_numpy()}),
    case("1 for yes and 0 for no", LOGISTIC, {"outcome": YES + 1}),
    case("Give one number a subject", fit, {"outcome": SURVIVAL}, {"outcome": TIME}, {"model": "cox"}),
    case("just time and event", COX, {"outcome": SURVIVAL.join(AGE)}),
    case(
        "is not positive. Leave",
        COX,
        {"outcome": SURVIVAL.replace(TIME.s00, 0)},
        {"outcome": SURVIVAL[1:], "pathways": SCORES[1:]},
    ),
    case("is not a mapping", gsva, {"gene_sets": list(SETS.values())}),
    case("a set is one string", gsva, {"gene_sets": {name: ",".join(own) for name, own in SETS.items()}}),
    case("is not a list of gene names", gsva, {"gene_sets": {"A": 3}}),
    case("two sets of one name", gsva, {"gene_sets": pd.Series(list(SETS.values()), ["A"] * 4)}),
    case("min_size is", gsva, {"min_size": None}, {"min_size": 5}),
    case(
        "Lower genomics.min_size",
        gsva,
        {"min_size": 8},
        {"min_size": 6},
        {"gene_sets": {"A": list(EXPRESSION.index[:9])}},
    ),
    case("Give numbers, or the path", stripe, {"volume": IMAGE.astype(str)}),
    case("Use one grid", stripe, {"brain_mask": BRAIN[1:]}, {"brain_mask": BRAIN}),
    case(
        "Co-register the two",
        stripe,
        {"volume": nibabel.Nifti1Image(IMAGE, AFFINE), "brain_mask": nibabel.Nifti1Image(BRAIN, moved(9))},
        {"brain_mask": nibabel.Nifti1Image(BRAIN, AFFINE)},
    ),
    case("has the same density", densities, {"samples": [SAMPLES[0]] * 3}),
    case("Give at least 16", densities, {"grid_size": 8, "variance": 99}, {"grid_size": 16, "variance": 1}),
    case("Leave it out", densities, {"samples": [*SAMPLES, np.ones(9)]}),
    case("components need the samples", densities, {"samples": SAMPLES[:1]}, {"samples": SAMPLES[:2]}),
    case("must be numbers", mean, {"event": EVENT.map({1: "Dead", 0: "Alive"})}),
    case("time or event holds dates", mean, {"time": SPANS}, {"time": SPANS.dt.days}),
    case("Give them one index", mean, {"event": EVENT.reset_index(drop=True)}),
    case("one of each per subject", mean, {"event": EVENT.to_numpy()[1:]}),
    case("zero or negative", mean, {"time": TIME.replace(TIME.s00, 0)}, {"time": TIME[1:], "event": EVENT[1:]}),
    case("a censored time as 0", mean, {"event": EVENT + 1}),
    case("in the units of time", mean, {"horizon": "median"}, {"horizon": 150}, {"horizon": "upper_quartile"}),
]
LEVELS = pd.DataFrame({name: [f"{name}{k}" for k in _RANDOM.permutation(60) // 2] for name in "abc"}, NAMES)
COPIES = pd.concat([(IMAGING.f1 + noise(1, "n").n0 / 50).rename(f"copy{k}") for k in range(80)], axis=1)
NEAR = SCORES.assign(total=SCORES.p1 + SCORES.p2)
FEW = SURVIVAL.assign(event=(np.arange(60) < 16).astype(int))
PROGNOSTIC = {"phenotypes": IMAGING.join(noise(4, "g").add(OUTCOME - SCORES.p0, axis=0)), "cohort": "all"}
# Those with a high p0 die early or not at all.
CROSSING = pd.DataFrame(
    {"time": np.where(SCORES.p0 > 0, np.where(EVENT, TIME / 99, TIME + 999), TIME), "event": 1}, NAMES
)
MODELS = [
    case(
        "restricted_mean does not assume",
        fit,
        {"outcome": CROSSING, "model": "cox", "always_include": ["p0"]},
        {"outcome": radiosel.restricted_mean(CROSSING.time, CROSSING.event), "model": "gaussian"},
    ),
    case("the same for every subject, once", fit, {"outcome": 0 * OUTCOME}),
    case("No pathway score varies", fit, {"pathways": 0 * SCORES}),
    case("No imaging phenotype varies", fit, {"phenotypes": 0 * IMAGING}, {"phenotypes": IMAGING}),
    case(
        "or merge their categories",
        fit,
        {"covariates": LEVELS},
        {"covariates": LEVELS[["a"]]},
        {"covariates": LEVELS.map(lambda name: name[:2])},
    ),
    case("predict the outcome perfectly", LOGISTIC, {"covariates": AGE.assign(y=OUTCOME)}, {"covariates": AGE}),
    case("is 'residual', but", fit, {"pathways": WIDE.join(SCORES), "sigma": "residual"}, {"sigma": "scaled_lasso"}),
    case(
        "fit the outcome exactly",
        fit,
        {"outcome": SCORES.p0 + SCORES.p1},
        {"sigma": 1.0},
        {"pathways": SCORES.drop(columns="p1")},
    ),
    case(
        "Raise selection.outcome_penalty, or shorten selection.always_include.",
        fit,
        {"pathways": NEAR, "always_include": ["p1", "p2", "total"]},
        {"always_include": ["p1", "p2"]},
    ),
    case(
        "keeps far more pathways",
        fit,
        {"pathways": twins(1e-6), "outcome_penalty": 1e-9, "sigma": 1.0},
        {"outcome_penalty": 1},
    ),
    case("not be solved accurately", fit, {"outcome_penalty": 1e-12}, {"outcome_penalty": 1}),
    case("not be solved accurately", fit, {"sigma": 1e-12}, {"sigma": 1.0}),
    case(
        "posterior cannot be computed",
        fit,
        {"randomization": "isotropic", "randomization_scale": 1e-170},
        {"randomization_scale": 1},
    ),
    case(
        "posterior cannot be computed",
        fit,
        {"pathways": twins(2e-5), "randomization": "isotropic", "randomization_scale": 1e-170, "outcome_penalty": 0.01},
        {"randomization_scale": 1, "outcome_penalty": 1},
    ),
    case(
        "separate the outcomes",
        COX,
        {"pathways": WIDE.join(SCORES), "outcome": FEW, "outcome_penalty": 0.4},
        {"outcome_penalty": 1.5},
    ),
    case(
        "ratios are exaggerated",
        COX,
        {"outcome": FEW, "covariates": WIDE.iloc[:, :3], "outcome_penalty": 0.3},
        {"outcome_penalty": 1.5},
        {"covariates": None},
    ),
    case("counts near-copies once", fit, {"phenotypes": IMAGING.join(COPIES)}, {"multiplicity": "effective"}),
    case("The direct model (leave imaging out)", fit, PROGNOSTIC, {"phenotypes": None}),
    case("adjusts for its leading", fit, PROGNOSTIC, {"imaging_components": 1, "cohort": "complete"}),
    case(
        "nor does `cohort: separate`",
        fit,
        PROGNOSTIC | {"phenotypes": PROGNOSTIC["phenotypes"][:30]},
        {"cohort": "separate"},
    ),
]


def said_by(function, arguments):
    with collect() as messages:
        try:
            result = function(**arguments)
        except InputError as error:
            return None, list(error.problems)
    return result, [message["text"] for message in messages if message["level"] == "warning"]


@pytest.mark.parametrize(("function", "fault", "mends"), ARGUMENTS + MODELS)
def test_the_mend_works(function, fault, mends):
    assert (message := "\n".join(said_by(function, fault)[1]))
    for mend in mends:
        result, lines = said_by(function, fault | (mend(message) if callable(mend) else mend))
        assert not lines and np.size(result) and np.isfinite(np.asarray(result, float)).all()
