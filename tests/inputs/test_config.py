import pytest
from jsonschema import validate
from yaml import safe_load

from radiosel import InputError
from radiosel.bundle import ROOT
from radiosel.pipeline.configuration import resolved_config, scans_of
from radiosel.study.config import nested_overrides, read_config, resolve
from tests.support.spellings import text
from tests.support.studies import OUTCOME, write_scans

TEXT = 'seed: 3\nclinical:\n  table: "Zürich.tsv"\nselection:\n  sigma: 0.001\n'


@pytest.mark.parametrize(
    "content",
    [
        TEXT.replace("\n", "\r\n").encode("utf-8-sig"),
        TEXT.encode("utf-16"),
        TEXT.encode("cp1252"),
        TEXT.replace("  ", "\t").encode(),
        TEXT.replace("  ", "\xa0\xa0").encode(),
        TEXT.replace('"Z', "“Z").replace('v"', "v”").encode(),
        TEXT.replace("0.001", "1e-3").replace("3\nc", "'3'\nc").encode(),
    ],
)
def test_any_spelling(tmp_path, content):
    (path := tmp_path / "config.yaml").write_bytes(content)
    assert resolve(read_config(path)) == resolve(safe_load(TEXT))


@pytest.mark.parametrize(
    ("content", "message"),
    [("seed: 1\nseed: 2\n", "line 2: the key 'seed'"), ("a: b: c\n", "line 1"), ("", "no settings")],
)
def test_broken_yaml(tmp_path, content, message):
    (path := tmp_path / "config.yaml").write_text(content)
    with pytest.raises(InputError, match=f"config.yaml.*{message}"):
        read_config(path)


@pytest.mark.parametrize(
    ("config", "message"),
    [
        (
            {"selection": {"randomisation": "carving"}},
            "'selection.randomisation' is not a known key. Did you mean 'randomization'",
        ),
        ({"prior": "flat"}, "belongs under 'inference'"),
        ({"inference": {"levels": [95]}}, "inference.levels.0"),
        ({"selection": {"sigma": float("nan")}}, "selection.sigma"),
        ({"outcome": {"time": "t", "event": "e"}}, "outcome.model is missing"),
        ({"outcome": OUTCOME}, "needs the section clinical"),
        ({"clinical": {"table": "t"}, "outcome": {"model": "continuous"}}, "outcome.column is missing"),
        ({"imaging": {"samples": "a", "phenotypes": "b"}}, "either samples or phenotypes"),
        ({"imaging": None}, "either samples or phenotypes"),
        ({"genomics": {"expression": "a"}}, "expression and gene_sets"),
        ({"simulation": {"scenarios": ["censored"], "sigmas": ["known"]}}, "simulation.sigmas"),
        ({"selection": {"imaging_components": 2}}, "needs the section imaging"),
    ],
)
def test_refusals(config, message):
    with pytest.raises(InputError, match=message):
        resolve(config)


@pytest.mark.parametrize(
    "words",
    [
        ["--config", "selection.outcome_penalty=0.8", "inference.levels=[0.5, 0.9]", "seed=3"],
        ["--config=selection.outcome_penalty=0.8", "inference={levels: [0.5, 0.9]}", "seed=3"],
    ],
)
def test_dotted_and_nested_overrides_reach_the_config_through_snakemake(words):
    from snakemake.cli import parse_config

    target, option, *entries, last = nested_overrides(["a.b=1", *words, "-n"])
    assert (target, option, last) == ("a.b=1", "--config", "-n")
    expected = {"selection": {"outcome_penalty": 0.8}, "inference": {"levels": [0.5, 0.9]}, "seed": 3}
    assert resolve(parse_config(entries)) == resolve(expected)
    with pytest.raises(InputError, match="got 'intervals'. Put any target before"):
        nested_overrides([*words, "intervals"])


def test_the_demo_fills_in_only_where_no_input_is_configured(tmp_path):
    (path := tmp_path / "config.yaml").write_text("seed: 2")
    assert "demo" in (config := resolved_config({"seed": 2})) and config["seed"] == 2
    assert "genomics" not in resolved_config({"seed": 2}, [path])
    assert "genomics" not in resolved_config({"clinical": {"table": path}})


def test_a_resolved_config_can_be_used_again():
    config = resolve(read_config(ROOT / "config/paper.yaml"))
    assert resolve(config) == config


def test_the_sheets_schema_describes_a_sheet_that_is_read(tmp_path):
    header, row = (line.split("\t") for line in write_scans(tmp_path, ["a"]).read_text().splitlines())
    schema = safe_load((ROOT / "workflow/schemas/samples.schema.yaml").read_text())
    validate(dict(zip(header, row, strict=True)), schema)
    for required in schema["required"]:
        (tmp_path / "samples.tsv").write_text(text([[t.replace(required, "other") for t in header], row]))
        with pytest.raises(InputError, match=f"has no column '{required}'"):
            scans_of(resolve({"imaging": {"samples": tmp_path / "samples.tsv"}}))
