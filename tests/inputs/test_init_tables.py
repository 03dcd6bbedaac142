from contextlib import chdir

from radiosel.cli import main
from radiosel.study.config import read_config
from tests.inputs.larger_study import CLINICAL, FEATURES, tables, write


def test_init_proposes_a_config_that_passes_the_check(tmp_path, capsys):
    theirs, other, _ = tables(2, "V")
    own = CLINICAL.set_axis(["OS.time", "OS", "age_at_diagnosis"], axis=1).assign(
        PFI=1 - CLINICAL.e, **{"PFI.time": CLINICAL.t // 2}
    )
    other = other.assign(t=other.t / 30).set_axis(["survival", "status", "Age"], axis=1).rename_axis("Sample")
    write(
        tmp_path, clinical=own.iloc[:, ::-1].rename_axis("barcode"), theirs=(2**theirs), other=other, features=FEATURES
    )
    words = "--expression expression.tsv --gene-sets sets.gmt --clinical clinical.tsv --phenotypes features.tsv"
    with chdir(tmp_path):
        assert not main(f"init . {words} --validation v theirs.tsv other.tsv".split())
        assert not main(["check"]) and "Warning" not in capsys.readouterr().err
    config = read_config(tmp_path / "config.yaml")
    assert config["outcome"] == {"model": "cox", "time": "OS.time", "event": "OS", "time_unit": "days"}
    assert config["clinical"]["subject"] == "barcode" and config["clinical"]["rename"] == {"age_at_diagnosis": "age"}
    assert config["validation"][0]["outcome"] == {"time": "survival", "event": "status", "time_unit": "months"}
    assert config["validation"][0]["genomics"]["scale"] == "linear" and not config.keys() & {"simulation", "inference"}
