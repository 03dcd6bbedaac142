"""Checksums of the library's code. As a rule's parameter, one makes an edit rerun the rules that it affects."""

import hashlib
import re
from functools import cache

from radiosel.bundle import PACKAGE, ROOT


@cache
def _source(module: str) -> tuple[bytes, frozenset[str]]:
    """A library module's text, and the library modules that it imports."""
    path = PACKAGE / f"{module.replace('.', '/')}.py"
    if not path.is_file():
        return b"", frozenset()
    text = path.read_bytes()
    imports = set()
    for origin, names in re.findall(r"from radiosel\.?([\w.]*) import ([\w, ]*)", text.decode()):
        imports |= {origin, *(f"{origin}.{name.strip()}".lstrip(".") for name in names.split(","))}
    if module == "report.page":
        texts = [*(PACKAGE / "report" / "templates").iterdir(), *(ROOT / "workflow" / "report").iterdir()]
        text += b"".join(each.read_bytes() for each in sorted(texts))
    return text, frozenset(imports)


@cache
def code_of(step: str) -> str:
    """Of a module of this package, and of all that it imports."""
    modules, pending = set(), {f"pipeline.{step}"}
    while pending:
        modules |= pending
        pending = {name for module in pending for name in _source(module)[1]} - modules
    return hashlib.sha256(b"".join(_source(module)[0] for module in sorted(modules))).hexdigest()[:16]
