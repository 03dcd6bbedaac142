from radiosel.pipeline.job import single_threaded_algebra

single_threaded_algebra()

import pytest  # noqa: E402
from hypothesis import HealthCheck, settings  # noqa: E402

from benchmarks.common import DATA  # noqa: E402
from radiosel import messages  # noqa: E402
from tests.support import need  # noqa: E402

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=25, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def data():
    need(DATA.is_dir(), "the real data: set RADIOSEL_TEST_DATA to its folder")
    return DATA


@pytest.fixture
def said():
    """A function that gives the warnings and notes so far, as one text."""
    with messages.collect() as given:
        yield lambda: "\n".join(message["text"] for message in given)
