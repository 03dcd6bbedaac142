import pytest

from radiosel import InputError
from tests.support import read
from tests.support.server import CLINICAL, EXPRESSION, paper_files, serving
from workflow.scripts.convert_published_scores import convert
from workflow.scripts.download import download


@pytest.fixture(scope="module")
def files(data):
    return paper_files(data)


@pytest.fixture(autouse=True)
def no_waiting(monkeypatch):
    monkeypatch.setattr("time.sleep", lambda _: None)


FAULTS = [
    ("pc_scores.rda", "altered"),
    (CLINICAL, "busy"),
    (CLINICAL, "cut"),
    (CLINICAL, "page"),
    (EXPRESSION, "cut unannounced"),
]


@pytest.mark.parametrize(("name", "fault"), FAULTS)
def test_a_fault_is_retried_and_never_leaves_half_a_file(tmp_path, files, name, fault, said):
    with serving(files, {name: [fault] * 6}) as (address, _):
        with pytest.raises(InputError, match=f"could not be downloaded.*save it as {tmp_path / name}"):
            download(address, path=tmp_path / name)
        assert not list(tmp_path.iterdir())
        download(address, path=tmp_path / name)
    assert (tmp_path / name).read_bytes() == files[name] and "SHA-256" in said()


def test_offline_it_says_which_file_to_put_where(tmp_path):
    with serving({}) as (address, _):
        pass
    with pytest.raises(InputError, match=f"{address}/pc_scores.rda could not.*save it as {tmp_path}/pc_scores.rda"):
        download(address, path=tmp_path / "pc_scores.rda")


def test_the_authors_scores_are_read_without_r(tmp_path, data):
    convert(scores=data / "lgg61/pc_scores.rda", table=tmp_path / "table.tsv")
    ours, expected = read(tmp_path / "table.tsv"), read(data / "lgg61/published_phenotypes.tsv")
    assert ours.shape == (61, 143) and ours.loc[expected.index].to_numpy() == pytest.approx(
        expected.to_numpy(), abs=1e-6
    )
