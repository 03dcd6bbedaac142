import inspect
import re

import pytest

import radiosel
from radiosel.bundle import ROOT
from tests.support.running import finish

PAGES = [ROOT / "README.md", ROOT / "config/README.md", *sorted(ROOT.glob("docs/*.md"))]


@pytest.mark.slow
def test_the_tutorials_commands_print_what_it_shows(tmp_path):
    page, output = (ROOT / "docs/tutorial.md").read_text(encoding="utf-8"), ""
    blocks = re.findall(r"```(\w+)\n(.*?)```", page, re.S)
    assert [kind for kind, _ in blocks] == ["sh", "sh", "yaml", "sh", "text", "sh", "text"]
    for kind, text in blocks:
        if kind == "sh":
            output = finish(["sh", "-ec", text], tmp_path)
        elif kind == "yaml":
            (tmp_path / "study/config.yaml").write_text(text)
        else:
            assert not [line for line in text.splitlines() if line not in output], output
    assert "Warning" not in output
    report = (tmp_path / "study/results/report.html").read_text(encoding="utf-8")
    paragraph = re.search('id="results_paragraph">(.*?)</p>', report, re.S)[1]
    assert all(number in paragraph for number in re.findall(r"\d\.\d\d", page.partition("## 7.")[2]))


def test_the_reference_has_every_public_name_and_parameter():
    page = (ROOT / "docs/python.md").read_text(encoding="utf-8")
    sections = dict(re.findall(r"^## `(\w+)`\n(.*?)(?=^## |\Z)", page, re.S | re.M))
    for name in radiosel.__all__:
        assert f"`{name}`" in page
        if inspect.isfunction(function := getattr(radiosel, name)):
            assert set(re.findall(r"^\| `(\w+)`", sections[name], re.M)) == set(inspect.signature(function).parameters)
    assert set(re.findall(r"^\| `(\w+)", sections["Fit"], re.M)) == {
        name for name in vars(radiosel.Fit) if name[0] != "_"
    }


def test_every_link_leads_somewhere():
    for page in PAGES:
        for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
            assert (path := page.parent / (target or page.name)).exists(), (page, target)
            if anchor:
                titles = re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8"), re.M)
                assert anchor in {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles}, (
                    page,
                    anchor,
                )
