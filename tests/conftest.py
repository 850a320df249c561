import compileall
import gc
import signal

import pytest
from hypothesis import settings

import nsgkit
import nsgkit_builtin

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


def pytest_sessionstart():
    """Many tests start Python, which would parse the source anew if it may not write bytecode."""
    for package in (nsgkit, nsgkit_builtin):
        compileall.compile_dir(package.__path__[0], quiet=2)


def pytest_collection_finish():
    """Spare each search for cycles the libraries that the tests have imported."""
    gc.freeze()
    gc.set_threshold(50_000)


def pytest_make_parametrize_id(val, argname):
    """Keep bytes out of test ids: an archive holds the time, and workers must agree on the ids."""
    return argname if isinstance(val, bytes) else None


@pytest.fixture(autouse=True, scope="session")
def ctrl_c():
    """A shell's background job ignores Ctrl-C, and so would the processes that tests start."""
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, inherited)


@pytest.fixture
def registry():
    """A registry of the test's own, so that what it registers goes no further."""
    with nsgkit.Registry().activate() as fresh:
        yield fresh
