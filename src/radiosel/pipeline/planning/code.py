"""The code and the packages that bear on a job, read from its imports."""

import ast
import hashlib
import platform
import re
import sys
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

from radiosel import __version__
from radiosel.bundle import PACKAGE, ROOT
from radiosel.pipeline.records.steps import Software

PACKAGES = ("snakemake", "numpy", "scipy", "pandas", "numba", "nibabel", "simpleitk", "arviz-stats", "matplotlib")
# Imported name -> the packages behind it, where that is not just the same name.
_PROVIDERS = {
    "PIL": ("pillow",),
    "yaml": ("pyyaml",),
    "SimpleITK": ("simpleitk",),
    "arviz_stats": ("arviz-stats", "scipy"),
    "numba": ("numba", "llvmlite"),
}

# Files that a module reads, and that are as much its code.
_ASSETS = {"radiosel.report.page": (PACKAGE / "report" / "templates", ROOT / "workflow" / "report")}


@cache
def _file_of(module: str) -> Path | None:
    stem = PACKAGE.joinpath(*module.split(".")[1:])
    return next((path for path in (stem / "__init__.py", stem.with_suffix(".py")) if path.is_file()), None)


def _statements(block: ast.AST) -> Iterator[ast.AST]:
    """At any depth, but for those that only a type checker sees."""
    for node in ast.iter_child_nodes(block):
        for_checker = isinstance(node, ast.If) and getattr(node.test, "id", "") == "TYPE_CHECKING"
        if not for_checker and not isinstance(node, ast.expr):
            yield node
            yield from _statements(node)


def _as_far_as_imports(text: bytes) -> ast.AST:
    """Most modules import nothing below their first definition. Parsing all of them would delay every run."""
    first = re.search(rb"^(@|def |class )", text, re.MULTILINE)
    if first and b"import " not in text[first.start() :]:
        with suppress(SyntaxError):  # that line was within a string
            return ast.parse(text[: first.start()])
    return ast.parse(text)


@cache
def _source(module: str) -> tuple[bytes, frozenset[str]]:
    if not (path := _file_of(module)):
        raise ModuleNotFoundError(f"{module} is no module of radiosel, so edits to it could not be noticed.")
    text, found = path.read_bytes(), set()
    for node in _statements(_as_far_as_imports(text)):
        if isinstance(node, ast.Import):
            found |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            if node.level or not node.module:
                raise ImportError(f"{path}, line {node.lineno}: relative imports are not followed. Spell it out.")
            parts = (f"{node.module}.{alias.name}" for alias in node.names)
            found |= {node.module, *(part for part in parts if is_own(part) and _file_of(part))}
    assets = (file for folder in _ASSETS.get(module, ()) for file in sorted(folder.iterdir()) if file.is_file())
    return text + b"".join(file.read_bytes() for file in assets), frozenset(found)


def is_own(module: str) -> bool:
    return module.partition(".")[0] == "radiosel"


def imports_of(module: str) -> frozenset[str]:
    """What one module of the library imports itself, also inside its functions."""
    return _source(module)[1]


@cache
def reached_from(module: str) -> frozenset[str]:
    """The module, its packages, and all that they import in turn."""
    reached, pending = set[str](), {module}
    while pending:
        reached |= pending
        own = [name for name in pending if is_own(name)]
        pending = {name for each in own for name in (*imports_of(each), each.rpartition(".")[0]) if name} - reached
    return frozenset(reached)


@cache
def code_of(job: str) -> str:
    """A checksum of a job's module, and of all the library's code that it reaches."""
    modules = sorted(filter(is_own, reached_from(f"radiosel.pipeline.jobs.{job}")))
    return hashlib.sha256(b"".join(_source(module)[0] for module in modules)).hexdigest()[:16]


@cache
def version_of(package: str) -> str | None:
    try:
        return {"radiosel": __version__, "python": platform.python_version()}.get(package) or version(package)
    except PackageNotFoundError:
        return None


def software_of(job: str) -> Software:
    imported = {name.partition(".")[0] for name in reached_from(f"radiosel.pipeline.jobs.{job}")}
    packages = {each for name in imported - sys.stdlib_module_names for each in _PROVIDERS.get(name, [name])}
    if job == "provenance":
        packages |= set(PACKAGES)
    return Software(code_of(job), {package: version_of(package) for package in sorted({"python", *packages})})
