from radiosel.pipeline.runner import single_threaded_algebra

single_threaded_algebra()

import pytest  # noqa: E402
from hypothesis import HealthCheck, settings  # noqa: E402

from benchmarks.common import DATA  # noqa: E402
from radiosel import messages  # noqa: E402
from tests.mends.advice import HEARD  # noqa: E402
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


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call(item):
    """A test that claims to follow a message must meet it."""
    parts = [part for mark in item.iter_markers("follows") for part in mark.args]
    raising, emit = messages.InputError.__init__, messages.emit
    HEARD.clear()
    with pytest.MonkeyPatch.context() as patch:
        if parts:
            patch.setattr(messages.InputError, "__init__", lambda own, *said: HEARD.extend(said) or raising(own, *said))
            patch.setattr(messages, "emit", lambda message: HEARD.append(message["text"]) or emit(message))
        result = yield
    assert not [part for part in parts if part not in "\n".join(HEARD)], "the test never met these messages"
    return result
