"""Whole commands, with an empty cache of kernels and a warm one: the least of a few runs."""

import os
import subprocess
import sys
import tempfile
from functools import partial

from tests.benchmarks.harness import header, row, timed

COMMANDS = ["--help", "--version", "fit lesmis --seed 0", "nestedness lesmis"]
REPEATS = 3


def seconds(arguments, cache):
    environment = os.environ | {"NUMBA_CACHE_DIR": cache, "XDG_CACHE_HOME": cache}
    environment.pop("PYTHONDONTWRITEBYTECODE", None)  # An installed package has its bytecode.
    command = [sys.executable, "-P", "-m", "nsgkit", *arguments.split()]
    options = {"env": environment, "cwd": cache, "capture_output": True, "check": True}
    return timed(partial(subprocess.run, command, **options))[0]


def first_and_second(arguments):
    with tempfile.TemporaryDirectory() as cache:
        return seconds(arguments, cache), seconds(arguments, cache)


def main():
    header("Command", "First run, s", "Later runs, s")
    for arguments in COMMANDS:
        first, later = zip(*(first_and_second(arguments) for _ in range(REPEATS)), strict=True)
        row(f"`nsgkit {arguments}`", min(first), min(later))


if __name__ == "__main__":
    main()
