"""Finds the messages in the source that advise a mend, and the tests that claim to follow them."""

import ast
import re
from pathlib import Path

import pytest

from radiosel.bundle import PACKAGE

# A sentence counts as advice unless it starts as one of these, so that a new verb cannot slip past.
_STATEMENT = (
    "A|An|Case ID|Change in|Covariates|Data Type|Each|Enhancing|Every|File|Finished|Gene|Hazard|Imaging|Interpolation"
    "|Intervals|It|Its|Left|Median|Merged|Moved|No|None|Nothing|Odds|Of the|One|Only|Outcome|Pathways|Principal"
    "|Proportional|Removed|Sample|See|Seen|Set aside|Some|Stage|Study|Subjects|Targets|That|The|Their|There|These|They"
    r"|This|Times|Tissue|Trace|Tumor|Used|Validation|What|With|Wrote|In stage|In \{\}|In BraTS|Instead,$|If they are of"
)
_ADVICE = re.compile(
    rf"(^ ?|^\{{\}}|\{{\}} |[.?] (\{{\}})?)(?!({_STATEMENT})(?!\w))[A-Z][a-z]+[ ,-](?!\w+$)"
    r"|\bset [a-z]+\.[a-z_]+\b|(?<!so it) needs? (a|the|either) |: move it|; export it"
    r"|gene_map mends|belongs under|`cohort: "
    r"|does not (assume|need) this|In a GMT file"
)
# What `radiosel init` and `radiosel check` say when all is well. The tutorial's test follows it.
_NEXT_STEP = "^Wrote |Run `radiosel check`, then|Confirm that under|that this is your study"
_FOR_DEVELOPERS = "relative imports"
HEARD = []  # what was said in the present test


def follows(*parts):
    """Marks a test that meets the messages with these parts, and does as they say. conftest.py checks the former."""
    return pytest.mark.follows(*parts)


def _texts(node):
    if isinstance(node, ast.JoinedStr):
        yield "".join(part.value if isinstance(part, ast.Constant) else "{}" for part in node.values)
        for part in node.values:
            yield from () if isinstance(part, ast.Constant) else _texts(part.value)
    elif isinstance(node, ast.Constant):
        yield from [node.value] if isinstance(node.value, str) else ()
    elif not (isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)):  # a docstring
        for child in ast.iter_child_nodes(node):
            yield from _texts(child)


def _trees(paths):
    return (ast.parse(path.read_text(encoding="utf-8")) for path in sorted(paths))


def advice_in_source():
    """Each text, with {} for what is filled in. The report's prose is no message."""
    paths = (path for path in PACKAGE.rglob("*.py") if path.parent.name != "report" or path.name == "style.py")
    return {
        text
        for tree in _trees(paths)
        for text in _texts(tree)
        if _ADVICE.search(text) and not re.search(f"{_NEXT_STEP}|{_FOR_DEVELOPERS}", text)
    }


def claims():
    """The parts that are given to `follows`, or to a `case` that passes them on."""
    nodes = (node for tree in _trees(Path(__file__).parents[1].rglob("test_*.py")) for node in ast.walk(tree))
    calls = [node for node in nodes if isinstance(node, ast.Call) and isinstance(node.func, ast.Name)]
    given = (own for call in calls for own in {"follows": call.args, "case": call.args[:1]}.get(call.func.id, ()))
    return {text for own in given for text in _texts(own)}
