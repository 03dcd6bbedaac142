"""Advice that writes a file, followed for several inputs at once: no copy may replace another."""

from contextlib import chdir

import numpy as np
import pytest

from tests.inputs.small_study import EXPRESSION, FEATURES
from tests.mends import tables, test_images
from tests.mends.bench import Study, edited, run_line
from tests.mends.test_images import HEADS, SHEET, S, placed

MASKS = {f"{name}/mask.nii": placed(HEADS[name]["mask"], None) for name in "ab"}
PICKLES = {"genes/FILE.pkl": EXPRESSION.to_pickle, "scans/FILE.pkl": FEATURES.to_pickle}


@pytest.mark.parametrize(
    ("sound", "files", "naming"),
    [
        (test_images.SOUND, MASKS, lambda a, b: {S: edited(edited(SHEET, 1, 3, a), 2, 3, b)}),
        (tables.SOUND, PICKLES, lambda a, b: {"genomics__expression": a, "imaging__phenotypes": b}),
    ],
    ids=["masks", "tables"],
)
def test_each_input_gets_a_copy_of_its_own(tmp_path, sound, files, naming):
    with chdir(tmp_path):
        expected = (study := Study().change(sound)).understood()
        errors = study.change(files | naming(*files)).check()["error"]
        made = [run_line(next(error for error in errors if f"{name}: " in error)) for name in files]
        assert not study.change(naming(*made)).check()["error"]
        np.testing.assert_equal(study.understood(), expected)
