import errno
import os
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from threadpoolctl import threadpool_info

from nsgkit import FormatError, Graph, TooLargeError, runtime
from nsgkit.eigen.dense import component_eigenvalues
from nsgkit.support import blas, machine
from nsgkit.support.files import check_writable, write_atomically
from tests.processes import python


def test_threads_keep_order_and_context():
    seen = []

    def work(number):
        runtime.report_progress("Working", number / 8)
        return number, runtime.thread_count()

    with runtime.limit_threads(3), runtime.watch_progress(lambda _, part: seen.append(part)):
        assert runtime.thread_map(work, range(8)) == [(number, 3) for number in range(8)]
    assert sorted(seen) == [number / 8 for number in range(8)]


def test_serial_blas_nests_and_restores():
    def threads():
        return [pool["num_threads"] for pool in threadpool_info() if pool["user_api"] == "blas"]

    with runtime.serial_blas():
        pass
    before = threads()
    with runtime.serial_blas():
        with runtime.serial_blas():
            pass
        assert set(threads()) <= {1}
    assert threads() == before


class Blas:
    """A library of four threads, with a limit for the process or for each thread."""

    def __init__(self, limits):
        self.limits = limits

    def threads(self):
        return {getattr(self.limits, "threads", 4)}

    @contextmanager
    def limit(self, limits, user_api):
        (before,) = self.threads()
        self.limits.threads = limits
        yield
        self.limits.threads = before


@pytest.fixture(params=["installed", "for the process", "for each thread"])
def blas_threads(request, monkeypatch):
    if request.param == "installed":
        pools = blas._controller()
        return lambda: {pool["num_threads"] for pool in pools.info()}
    library = Blas(threading.local() if "thread" in request.param else SimpleNamespace())
    monkeypatch.setattr(blas, "_controller", lambda: library)
    return library.threads


def test_threads_that_overlap_in_serial_blas_are_limited_and_then_restored(blas_threads):
    with ThreadPoolExecutor(1) as first, ThreadPoolExecutor(1) as second:

        def limits():
            return [thread.submit(blas_threads).result() for thread in (first, second)]

        before = limits()
        blocks = {first: runtime.serial_blas(), second: runtime.serial_blas()}
        for thread, block in blocks.items():
            thread.submit(block.__enter__).result()
        assert limits() == [{1}, {1}]
        first.submit(blocks[first].__exit__, None, None, None).result()
        assert limits()[1] == {1}
        second.submit(blocks[second].__exit__, None, None, None).result()
        assert limits() == before


def test_serial_blas_reaches_workers(blas_threads, monkeypatch):
    seen = set()
    usual = np.linalg.eigvalsh

    def watched(matrix):
        seen.update(blas_threads())
        return usual(matrix)

    monkeypatch.setattr(np.linalg, "eigvalsh", watched)
    graph = Graph.from_edges([(0, 1), (1, 2), (2, 3), (4, 5), (5, 6), (6, 7), (7, 8)])
    component_eigenvalues(graph, np.ones(2, bool))
    assert seen == {1}
    with runtime.limit_threads(2), runtime.serial_blas():
        assert runtime.thread_map(lambda _: blas_threads(), range(2)) == [{1}, {1}]


def test_a_job_too_large_is_refused_with_advice():
    with pytest.raises(TooLargeError, match=r"The job needs about 1,000,000\.0 GB.*Try less\."):
        runtime.require_memory(1e15, "The job", "Try less.")


def test_a_failed_write_leaves_the_old_file_alone(tmp_path):
    path = tmp_path / "kept.txt"
    path.write_text("old")

    def write_half():
        with write_atomically(path) as stream:
            stream.write("new")
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        write_half()
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("kept.txt", "old")]


@pytest.mark.skipif(os.name != "posix", reason="needs symbolic links")
def test_writing_through_a_link_keeps_the_link(tmp_path):
    link = tmp_path / "link"
    link.symlink_to(tmp_path / "target")
    with write_atomically(link) as stream:
        stream.write("text")
    assert link.is_symlink()
    assert (tmp_path / "target").read_text() == "text"


@pytest.mark.skipif(os.name != "posix", reason="needs permissions")
@pytest.mark.parametrize("mode", [0o600, 0o664])
def test_a_replaced_file_keeps_its_mode_and_is_never_more_open(tmp_path, mode):
    path = tmp_path / "private"
    path.write_text("old")
    path.chmod(mode)
    with write_atomically(path) as stream:
        assert os.fstat(stream.fileno()).st_mode & 0o777 == 0o600
        stream.write("new")
    assert (path.stat().st_mode & 0o777, path.read_text()) == (mode, "new")


@pytest.mark.parametrize(("step", "number"), [("replace", errno.EBUSY), ("touch", errno.EROFS)])
def test_a_mounted_file_is_overwritten(tmp_path, monkeypatch, step, number):
    path, usual = tmp_path / "mounted", getattr(Path, step)
    path.write_text("old and longer")

    def refuse(file, *arguments, **options):
        if file.parent == tmp_path:
            raise OSError(number, os.strerror(number))
        return usual(file, *arguments, **options)

    monkeypatch.setattr(Path, step, refuse)
    with write_atomically(path) as stream:
        stream.write("new")
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("mounted", "new")]


CGROUPS = {
    "version 2": (
        "0::/slurm/job/step",
        "1 0 0:1 / {} rw shared:9 - cgroup2 cgroup2 rw",
        {
            "slurm/job/step/memory.max": "max",
            "slurm/job/step/cpu.max": "max 100000",
            "slurm/job/memory.max": "9000000000",
            "slurm/job/memory.current": "8900000000",
            "slurm/job/memory.stat": "anon 8800000000\ninactive_file 100000000\n",
            "slurm/cpu.max": "250000 100000",
        },
    ),
    "version 1, in a container": (
        "4:cpu,memory:/docker/abc/job\n0::/",
        "1 0 0:1 /docker/abc {} rw - cgroup cgroup rw,cpu,memory",
        {
            "memory.limit_in_bytes": "9223372036854771712",
            "cpu.cfs_quota_us": "-1",
            "cpu.cfs_period_us": "100000",
            "job/memory.limit_in_bytes": "9000000000",
            "job/memory.usage_in_bytes": "8900000000",
            "job/memory.stat": "inactive_file 0\ntotal_inactive_file 100000000\n",
            "job/cpu.cfs_quota_us": "250000",
            "job/cpu.cfs_period_us": "100000",
        },
    ),
}


@pytest.mark.parametrize(("groups", "mount", "files"), CGROUPS.values(), ids=CGROUPS)
def test_the_limits_of_nested_cgroups(tmp_path, monkeypatch, groups, mount, files):
    for name, text in (files | {"cgroup": groups, "mountinfo": mount.format(tmp_path)}).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    monkeypatch.setattr(machine, "_PROCESS", tmp_path)
    monkeypatch.setattr(machine, "_core_quota", machine._core_quota.__wrapped__)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)
    assert runtime.thread_count() == 3
    with pytest.raises(TooLargeError, match=r"0\.2 GB is free"):
        runtime.require_memory(3e8, "The job", "")


def test_serial_blas_holds_for_a_scipy_that_is_imported_inside_it():
    code = """
import numpy, nsgkit.runtime, threadpoolctl
with nsgkit.runtime.serial_blas():
    import scipy.linalg
    assert {pool["num_threads"] for pool in threadpoolctl.threadpool_info()} <= {1}
"""
    python("-c", code)


@pytest.mark.skipif(os.name != "posix", reason="needs signals")
def test_a_sigterm_that_lands_in_a_finaliser_is_not_lost():
    code = """
import signal, time, nsgkit.runtime
class Finalised:
    def __del__(self):
        signal.raise_signal(signal.SIGTERM)
try:
    with nsgkit.runtime.exit_on_sigterm():
        Finalised()
        for _ in range(3000):
            time.sleep(0.01)
        print("went on")
except SystemExit as exit:
    print(exit.code)
"""
    assert python("-c", code).stdout == "143\n"


def test_bad_output_paths(tmp_path):
    with pytest.raises(FormatError, match="is a directory"):
        check_writable(tmp_path)
    with pytest.raises(FormatError, match="no directory"):
        check_writable(tmp_path / "missing" / "file")
