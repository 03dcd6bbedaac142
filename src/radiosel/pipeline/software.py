"""The code and the packages that a job computed with. They are those that it loaded, so nothing lists them by hand."""

import ast
import platform
import sys
import time
from contextlib import suppress
from pathlib import Path

from radiosel import __version__
from radiosel.bundle import PACKAGE, ROOT
from radiosel.io.text import checksum
from radiosel.pipeline.checksums import Checksums, digest_of

Versions = dict[str, str | None]
# The packages that bear on results, by the name under which they are imported.
PACKAGES = {"PIL": "pillow", "SimpleITK": "simpleitk", "yaml": "pyyaml"} | {
    name: name
    for name in (
        *("numpy", "scipy", "pandas", "numba", "llvmlite", "nibabel", "deflate", "matplotlib", "jinja2"),
        *("pyarrow", "openpyxl", "rdata", "h5netcdf", "h5py", "jsonschema", "deepbet", "torch"),
    )
}
# Files that a module reads, and that are as much its code.
_ASSETS = {"radiosel.report.page": ("radiosel/report/templates", "workflow/report")}
_LOADED_AT = time.time()


def installed_versions() -> Versions:
    from importlib.metadata import PackageNotFoundError, version

    versions: Versions = {"radiosel": __version__, "python": platform.python_version()}
    for package in sorted(["snakemake", *PACKAGES.values()]):
        with suppress(PackageNotFoundError):
            versions[package] = version(package)
    return versions


def loaded_packages() -> list[str]:
    return ["radiosel", "python", *sorted(package for name, package in PACKAGES.items() if name in sys.modules)]


def _checksum_of_code(path: Path) -> str:
    """Comments, docstrings and layout do not count."""
    if path.suffix != ".py":
        return checksum(path)[:16]
    tree = ast.parse(path.read_bytes())
    for node in (tree, *tree.body, *(inner for each in tree.body for inner in getattr(each, "body", ()))):
        if isinstance(node, ast.Module | ast.ClassDef | ast.FunctionDef) and ast.get_docstring(node) is not None:
            del node.body[0]
    return digest_of(ast.dump(tree, annotate_fields=False))


class Code:
    """Files are named as radiosel/... or workflow/..., wherever radiosel is installed."""

    def __init__(self) -> None:
        self.checksums = Checksums("code", _checksum_of_code)

    @staticmethod
    def _path(name: str) -> str:
        return f"{ROOT if name.startswith('workflow/') else PACKAGE.parent}/{name}"

    def of(self, name: str) -> str | None:
        return self.checksums.of(self._path(name))

    def loaded(self, script: str) -> dict[str, str | None]:
        """A file that was saved while the job ran gets no checksum, so that the job runs again."""
        modules = {name: each for name, each in sys.modules.items() if name.partition(".")[0] == "radiosel"}
        names = ["radiosel" + str(each.__file__).rpartition("/radiosel")[2] for each in modules.values()]
        names += [f"workflow/scripts/{script}", *(asset for name in modules for asset in _ASSETS.get(name, ()))]
        saved = {name for name in names if _LOADED_AT < Path(self._path(name)).stat().st_mtime < time.time()}
        return {name: None if name in saved else self.of(name) for name in sorted(names)}
