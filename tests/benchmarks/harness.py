"""Timing and reporting. Each benchmark is a script: python -m tests.benchmarks.NAME"""

import json
import multiprocessing
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path


def timed(function, repeats=1):
    """Return the least seconds that a call took, and its value."""
    best = float("inf")
    for _ in range(repeats):
        start = time.perf_counter()
        value = function()
        best = min(best, time.perf_counter() - start)
    return best, value


def in_fresh_process(function, *arguments):
    """Return the value of a call in a new process, and that process's peak memory in GB (Linux)."""
    with ProcessPoolExecutor(1, mp_context=multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_with_peak_memory, function, arguments).result()


def _with_peak_memory(function, arguments):
    value = function(*arguments)
    status = Path("/proc/self/status").read_text()
    return value, int(status.split("VmHWM:")[1].split()[0]) * 1024 / 1e9


def run_script(code):
    """Run Python code in a new process, outside the checkout, and return the JSON it prints."""
    command = [sys.executable, "-P", "-c", code]
    return json.loads(subprocess.check_output(command, cwd=tempfile.gettempdir()))


def header(*names):
    row(*names)
    row(*["---"] * len(names))


def row(*values):
    texts = (f"{value:.3g}" if isinstance(value, float) else str(value) for value in values)
    print("| " + " | ".join(texts) + " |", flush=True)
