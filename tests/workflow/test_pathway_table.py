"""The report's table of all pathways, in a real browser."""

from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from radiosel.outcomes.protocol import Description
from radiosel.report.page import templates
from radiosel.report.sections import all_pathways
from tests.support.browser import opened

pytestmark = pytest.mark.slow


def test_thirty_thousand_pathways_are_searched_sorted_and_paged(tmp_path):
    generator, names = np.random.default_rng(0), ["</script><b>SYNTHETIC", *(f"SYNTHETIC_{k}" for k in range(29_999))]
    table = pd.DataFrame({"pathway": names, "estimate": generator.normal(0, 0.5, 30_000), "lead": ""})
    table = table.assign(
        lower=table.estimate - 1, upper=table.estimate + 1, outcome_q=10 ** -generator.uniform(0, 30, 30_000)
    )
    consensus = SimpleNamespace(rows=[SimpleNamespace(pathway="SYNTHETIC_7", p_value=0.2)])
    results = SimpleNamespace(
        told=Description("hazard", "", "", "hazard ratio", ratio=True),
        selection=SimpleNamespace(consensus=consensus, aliases={"SYNTHETIC_COPY": "SYNTHETIC_5"}, screening=None),
        rows=lambda name: table.assign(outcome_familywise_p=1.0).to_dict("records"),
        config={"inference": {"levels": [0.95]}},
    )
    body = templates(results).get_template("all_pathways.html").render(all_pathways.section(results).shown)
    (page := tmp_path / "page.html").write_text(f'<meta charset="utf-8"><div id="all_pathways">{body}</div>', "utf-8")
    with opened(page) as browser:

        def column(place=0):
            return browser.execute_script(
                f"return [...document.querySelector('tbody').rows].map(r => r.cells[{place}].textContent)"
            )

        def click(text):
            browser.find_element("xpath", f"//button[starts-with(., '{text}')]").click()

        def search(text):
            (box := browser.find_element("tag name", "input")).clear(), box.send_keys(text)

        assert column() == table.pathway[table.estimate.abs().nlargest(25).index].tolist()
        click("Outcome q")  # all of these are written as "< 0.0001"
        by_q = table.sort_values("outcome_q").pathway.tolist()
        assert column() == by_q[:25]
        click("Next")
        assert column() == by_q[25:50] and "26 to 50 of 30,000" in browser.find_element("tag name", "output").text
        click("Hazard ratio"), click("Hazard ratio")
        assert column(1)[0] == f"{np.exp(table.estimate.max()):.2f}"
        for _ in range(2):
            click("Independent")
            assert column()[0] == "SYNTHETIC_7", "empty cells come last in either order"
        search("ic_2999")
        assert sorted(column()) == [name for name in sorted(names) if "IC_2999" in name]
        search("copy")
        assert column() == ["SYNTHETIC_5 = SYNTHETIC_COPY"]
        search("<b>")
        assert column() == names[:1] and not browser.find_elements("tag name", "b") and not browser.get_log("browser")
