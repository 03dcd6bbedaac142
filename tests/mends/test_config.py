"""Advice on the config."""

import re

import pytest
import yaml

from tests.inputs.small_study import FEATURES
from tests.mends.bench import Gives, case, try_mends
from tests.mends.tables import CLINICAL, SOUND

SETTINGS = {name: value for name, value in SOUND.items() if "." not in name}
TEXT = yaml.dump(SETTINGS)
DIRECT = {"imaging": None}
SCORES = {"scores.tsv": FEATURES.add_prefix("SET") + 1, "genomics": {"scores": "scores.tsv"}}
CONTINUOUS = {"outcome": {"model": "continuous", "column": "t"}}


def with_line(line):
    return {"config.yaml": TEXT.replace("imaging:\n", f"imaging:\n  {line}\n")}


def suggested(key):
    return lambda message: {key: re.search(r"Did you mean '(.*?)'", message)[1]}


def quoted(value):
    return with_line(f"ignore_columns: [{value}]") | {
        "features.tsv": FEATURES.assign(**{value.strip('"'): range(1, 49, 2)})
    }, with_line(f"""ignore_columns: ['{value.strip('"')}']""")


CASES = [
    case("is repeated. Join", {"config.yaml": TEXT + "outcome:\n  time_unit: days\n"}, {"outcome__time_unit": "days"}),
    case("put single quotes", *quoted("*_shape")),
    case("put single quotes", *quoted("%")),
    case("put single quotes", *quoted('"C:\\Users"')),
    case("put single quotes", with_line("   variance: 0.9")),
    case("Did you mean", {"outcome__model": "coxph"}, suggested("outcome__model")),
    case("Did you mean", {"clinical__covariates": ["ages"]}, Gives(suggested("clinical__covariates"))),
    case(
        "Choose from",
        {"genomics__scale": "rpkm"},
        lambda message: {"genomics__scale": re.search("from: (\\w+)", message)[1]},
    ),
    case("It belongs under", {"min_size": 4}, {"min_size": None, "genomics__min_size": 4}),
    case(
        "Write it nested",
        {"config.yaml": TEXT + "selection.outcome_penalty: 2\n"},
        lambda message: {"config.yaml": TEXT + message.partition("nested, as ")[2].replace("...", "2").rstrip(".")},
    ),
    case("is missing. Add it", {"clinical__table": None}),
    case("Correct the value", {"inference__levels": [95]}, {"inference__levels": [0.95]}),
    case("names no input", dict.fromkeys(SETTINGS) | {"seed": 1}),
    case("either samples or phenotypes", {"imaging__phenotypes": None}, Gives(DIRECT, DIRECT)),
    case("either expression with gene_sets", {"genomics__gene_sets": None}, Gives(SCORES)),
    case(
        "ready scores have none",
        SCORES | {"genomics__gene_map": "map.tsv"},
        Gives({"genomics__gene_map": None}, SCORES),
    ),
    case("Name the clinical column", {"outcome__event": None}),
    case(
        "or change the model",
        {"outcome__horizon": 2291},
        {"outcome__horizon": None},
        {"outcome__model": "restricted_mean"},
    ),
    case("Remove that option", {"selection__sigma": "sd"}, {"selection__sigma": None}),
    case("needs the section clinical", {"clinical": None}),
    case("which is the outcome. Remove", {"clinical__covariates": ["age", "sex", "T"]}),
    case(
        "Times between dates",
        {
            "clinical.tsv": CLINICAL.assign(t=CLINICAL.t + 37_000, day=37_000),
            "outcome__start": "day",
            "outcome__time_unit": "months",
        },
        {"outcome__time_unit": "days"},
    ),
    case(
        "lists one value as both",
        {"outcome__event_coding": {"event": [1], "censored": [0, 1]}},
        {"outcome__event_coding__censored": [0]},
    ),
    case(
        "needs the section imaging",
        DIRECT | {"selection__imaging_components": 1},
        Gives({"selection__imaging_components": 0}, DIRECT),
    ),
    case(
        "or set cohort: complete",
        {"cohort": "all", "selection__imaging_components": 1},
        {"selection__imaging_components": 0},
        {"cohort": "complete"},
    ),
    case(
        "has no known sigma",
        {"simulation": {"scenarios": ["censored"], "sigmas": ["known"]}},
        {"simulation__sigmas": ["known", "scaled_lasso"]},
    ),
    case(
        "Add it there too",
        {"clinical__covariates": ["age"], "clinical__categorical": ["sex"]},
        {"clinical__covariates": ["age", "sex"]},
    ),
    case("began as the demo's", {"demo": {"subjects": 24}}, {"demo": None}),
]


@pytest.mark.parametrize(("fault", "mends"), CASES)
def test_the_mend_works(tmp_path, fault, mends):
    try_mends(tmp_path, SOUND, fault, mends)
