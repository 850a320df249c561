"""A first run shares its compiling among forked processes, and is none the worse if they fail."""

import os
import sys
import threading
from functools import partial

import pytest

from nsgkit.support import rehearsal
from tests.kernels.backends import tuned_only
from tests.processes import python

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks")

FIRST_RUN = """
from nsgkit.kernels import jit
from nsgkit.kernels.ledger import ledger
from nsgkit.support.rehearsal import allow_forking, rehearsing

one, two, three = jit(lambda: 1), jit(lambda: 2), jit(lambda: 3)
allow_forking()
with rehearsing([one, two, lambda: 1 / 0]):
    print(one(), two(), three(), ledger.loaded, ledger.stored)
"""

# It notes the kernels that each rehearsal reaches, in one process, so a warm cache hides nothing.
STAGES = """
import contextlib, gc, sys
from nsgkit.cli import main, rehearsals
from nsgkit.kernels.fingerprint import is_kernel

def forms():
    gc.unfreeze()  # The command hides lasting objects from `get_objects`.
    kernels = [each for each in gc.get_objects() if is_kernel(each)]
    return {(kernel.__name__, form) for kernel in kernels for form in kernel.overloads}

def rehearsing(stages):
    for stage in stages:
        before = forms()
        stage()
        assert forms() > before, stage
    rehearsed.update(forms())
    return contextlib.nullcontext()

rehearsed = set()
rehearsals.rehearsing = rehearsing
rehearsals.thread_count = lambda: 2
try:
    main()
finally:
    assert forms() >= rehearsed
    print("Late:", *sorted(name for name, _ in forms() - rehearsed))
"""


@pytest.fixture
def forking(monkeypatch):
    """Allow forks, whatever threads the test runner has."""
    monkeypatch.setattr(rehearsal, "_may_fork", True)
    others = set(threading.enumerate()) - {threading.current_thread()}
    every = threading.enumerate
    monkeypatch.setattr(threading, "enumerate", lambda: [t for t in every() if t not in others])


def rehearse():
    return rehearsal.rehearse(lambda: None, cores=2)


@tuned_only
def test_the_command_loads_what_was_rehearsed_and_compiles_the_rest(tmp_path):
    (tmp_path / "first.py").write_text(FIRST_RUN)
    done = python("first.py", cwd=tmp_path, NUMBA_CACHE_DIR=tmp_path)
    assert done.stdout.split() == ["1", "2", "3", "2", "1"]
    assert len(done.stderr.splitlines()) == 1


@tuned_only
@pytest.mark.parametrize("command", ["fit", "nestedness"])
def test_the_rehearsals_cover_the_first_commands(command):
    assert python("-c", STAGES, command, "lesmis").stdout.splitlines()[-1] == "Late:"


def test_a_library_call_never_forks(tmp_path, monkeypatch):
    monkeypatch.setattr(rehearsal, "_may_fork", False)
    with rehearsal.rehearsing([(tmp_path / "ran").touch]):
        assert not rehearse()
    assert not (tmp_path / "ran").exists()


def test_it_waits_for_a_moment_when_no_other_thread_works(tmp_path, forking):
    finish = threading.Event()
    worker = threading.Thread(target=finish.wait, daemon=False)
    with rehearsal.rehearsing([(tmp_path / "ran").touch]):
        worker.start()
        forked_beside_it = rehearse()
        finish.set()
        worker.join()
        assert (forked_beside_it, rehearse(), rehearse()) == (False, True, False)
    assert (tmp_path / "ran").exists()


def test_one_that_hangs_or_crashes_holds_up_nothing(forking, monkeypatch):
    monkeypatch.setattr(rehearsal, "_MOST_SECONDS", 1)
    with rehearsal.rehearsing([threading.Event().wait, partial(os._exit, 1)]):
        assert rehearse()


def test_ctrl_c_leaves_no_child_behind(forking, monkeypatch):
    waited = []
    usual = rehearsal._wait_for

    def wait_for(child):
        waited.append(child)
        if len(waited) == 1:
            raise KeyboardInterrupt
        usual(child)

    monkeypatch.setattr(rehearsal, "_wait_for", wait_for)
    with rehearsal.rehearsing([threading.Event().wait] * 2), pytest.raises(KeyboardInterrupt):
        rehearse()
    assert len(set(waited)) == 2
    for child in waited:
        with pytest.raises(ProcessLookupError):
            os.kill(child, 0)
