import pytest

from radiosel.pipeline.planning.code import code_of, reached_from


def test_an_unknown_module_has_no_checksum():
    with pytest.raises(ModuleNotFoundError, match="nope"):
        code_of("nope")


def test_imports_are_followed_into_functions_but_not_for_the_type_checker():
    reached = reached_from("radiosel.pipeline.jobs.subject")
    assert {
        "radiosel.imaging.smoother",
        "SimpleITK",
        "nibabel.nifti1",
    } <= reached and "radiosel.api.fitting" not in reached
