"""Spoils a sound SYNTHETIC study, does what the message says, and compares the result with the sound study's."""

import copy
import re
import shutil
import subprocess
import sys
from contextlib import chdir
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml

from radiosel import InputError
from radiosel.io.images.grids import Reorientation
from radiosel.messages import collect
from radiosel.study.check import checked_config, describe
from radiosel.study.config import read_config
from radiosel.study.inspection import inspect, review_cohort
from radiosel.study.scans import open_scans
from tests.support import need
from tests.support.spellings import rows_of, text
from tests.support.studies import save_image

_TOO_SMALL = r"The cohort has only|There are only|Only \d+ events? occurred before"  # as these studies are


def _unexpected(warnings, despite="^$"):
    return [line for line in warnings if not re.search(f"{_TOO_SMALL}|{despite}", line)]


@dataclass(frozen=True)
class Gives:
    """A mend that changes the study, as ``like`` changes the sound one. Without ``like``, it need only be accepted."""

    mend: object
    like: dict | None = None
    despite: str = "^$"  # the warnings that rightly remain


def case(name, fault, *mends):
    """``fault`` and each alternative mend are changes: a file's content by its name, or a setting by section__key.

    None removes. A function writes the file itself. A mend may be a function of the message, which returns changes.
    A case without a mend shows only that the fault is caught.
    """
    return pytest.param(fault, mends, id=name)


def edited(table, row, column, value):
    rows = rows_of(table) if isinstance(table, pd.DataFrame) else copy.deepcopy(table)
    rows[row][column] = value
    return rows


def run_line(message):
    """Runs the line of R or Python that a message gives, and returns the file that it says to use."""
    language, line, made = re.search(r"In (R|Python), run `(.*)` and use (\S+) instead", message).groups()
    need(language == "Python" or shutil.which("Rscript"), "R")
    subprocess.run(["Rscript", "-"] if language == "R" else [sys.executable, "-"], input=line.encode(), check=True)
    return made


def _write(path, content):
    path.parent.mkdir(parents=True, exist_ok=True)
    if content is None:
        path.unlink(missing_ok=True)
    elif callable(content):
        content(path)
    elif isinstance(content, np.ndarray):
        save_image(path, content)
    else:
        content = rows_of(content) if isinstance(content, pd.DataFrame) else content
        content = text(content) if isinstance(content, list) else content
        path.write_bytes(content.encode() if isinstance(content, str) else content)


def _upright(scans):
    """Its images and regions, whatever their order of axes."""
    places = np.arange(np.prod(scans.grid.shape)).reshape(scans.grid.shape, order="F")
    volumes = [
        *(image.voxels() for image in scans.images.values()),
        *(np.isin(places, own) for own in scans.regions.values()),
    ]
    return list(map(Reorientation.towards(scans.grid, np.eye(4)).of_voxels, volumes))


@dataclass
class Study:
    config: dict = field(default_factory=dict)

    def change(self, changes):
        for name, value in changes.items():
            if "." not in name:
                *sections, key = name.split("__")
                section = self.config
                for each in sections:
                    section = section.setdefault(each, {})
                section.pop(key, None) if value is None else section.update({key: copy.deepcopy(value)})
        _write(Path("config.yaml"), yaml.dump(self.config))
        for name, value in changes.items():
            if "." in name:
                _write(Path(name), value)
        return self

    def check(self, further=None):
        """The errors, warnings and notes of `radiosel check` and any ``further`` step, by their level."""
        said = {"error": [], "warning": [], "note": []}
        with collect() as messages:
            try:
                describe(config := checked_config(read_config(path := Path("config.yaml")), path), path)
                further and further(config)
            except InputError as error:
                said["error"] += error.problems
        for message in messages:
            said[message["level"]].append(message["text"])
        return said

    def understood(self):
        with collect():
            study = inspect(config := checked_config(read_config(Path("config.yaml")), ""), voxels=False)
            cohort, inputs = review_cohort(study, config), study.inputs
            scans = [open_scans(own.files, config["imaging"]) for own in inputs.sheet if own.has_imaging]
        tables = {"genomics": inputs.genomics, "imaging": inputs.phenotypes}
        return {
            "subjects": (cohort.imaged.subjects, cohort.followed.subjects),
            "outcome": cohort.outcome and (cohort.outcome.values, cohort.outcome.event),
            "covariates": cohort.followed.covariates,
            "sets": inputs.gene_sets,
            "tables": [vars(study.cut(name, table)) for name, table in tables.items() if table],
            "scans": list(map(_upright, scans)),
        }


def try_mends(folder, sound, fault, mends, further=None):
    """The fault must draw a message, and each mend must silence it and give the values that the sound study has."""

    def study(name, *changes):
        (folder / name).mkdir(exist_ok=True)
        with chdir(folder / name):
            own = Study()
            for each in changes:
                own.change(each)
        return own

    def new_notes(notes):
        own = study("unspoilt", sound)
        with chdir(folder / "unspoilt"):
            return sorted(set(notes) - set(own.check(further)["note"]), key=notes.index)

    for number, mend in enumerate(mends or [None]):
        spoilt = study(f"spoilt{number}", sound, fault)
        with chdir(folder / f"spoilt{number}"):
            said = spoilt.check(further)
            assert (complaints := said["error"] or _unexpected(said["warning"]) or new_notes(said["note"]))
            if mend is None:
                return
            mend, like, despite = vars(mend if isinstance(mend, Gives) else Gives(mend, {})).values()
            said = spoilt.change(mend(complaints[0]) if callable(mend) else mend).check(further)
            assert not said["error"] and not _unexpected(said["warning"], despite) and complaints[0] not in said["note"]
            found = spoilt.understood()
        if like is not None:
            expected = study(f"sound{number}", sound, like)
            with chdir(folder / f"sound{number}"):
                np.testing.assert_equal(found, expected.understood())
