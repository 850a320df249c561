"""The cores and memory that this process may use, within the limits of its job or container."""

import math
import os
import re
from collections.abc import Iterator
from functools import cache
from pathlib import Path, PurePosixPath

_PROCESS = Path("/proc/self")


def usable_cores() -> int:
    """Return the cores that this process may run on, or its share of their time if that is less."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return math.ceil(min(cores or 1, _core_quota()))


def free_memory() -> float:
    """Return the free bytes, within the limits of every enclosing cgroup and of `ulimit -v`."""
    import psutil

    process = psutil.Process()
    used = process.memory_info()
    free: list[float] = [psutil.virtual_memory().available]
    for group in _cgroups("memory"):
        for limit in _numbers(group, "memory.max", "memory.limit_in_bytes"):
            charged = sum(_numbers(group, "memory.current", "memory.usage_in_bytes"))
            free.append(limit - max(charged - _reclaimable(group), used.rss))
    if hasattr(process, "rlimit"):
        most, _ = process.rlimit(psutil.RLIMIT_AS)
        if most > 0:
            free.append(most - used.vms)
    return max(min(free), 0)


@cache
def _core_quota() -> float:
    shares = [math.inf]
    for group in _cgroups("cpu"):
        match _numbers(group, "cpu.max", "cpu.cfs_quota_us", "cpu.cfs_period_us"):
            case [quota, period]:
                shares.append(quota / period)
    return min(shares)


def _cgroups(controller: str) -> Iterator[Path]:
    """Yield the folders of this process's cgroup and of those around it, of version 1 or 2."""
    places = _places(controller)
    for line in _text(_PROCESS / "mountinfo").splitlines():
        mount, _, system = line.partition(" - ")
        kind = system.partition(" ")[0]
        controllers = system.rpartition(" ")[2].split(",")
        if kind not in places or (kind == "cgroup" and controller not in controllers):
            continue
        _, _, _, root, mount_point, *_ = mount.split()
        # A container may have only a branch of the tree mounted.
        place = places[kind]
        inner = place.relative_to(root) if place.is_relative_to(root) else PurePosixPath()
        yield from (Path(mount_point, each) for each in (inner, *inner.parents))


def _places(controller: str) -> dict[str, PurePosixPath]:
    """Return this process's place in the tree of each version, by that file system's name."""
    places = {}
    for line in _text(_PROCESS / "cgroup").splitlines():
        _, controllers, path = line.split(":", 2)
        if not controllers:
            places["cgroup2"] = PurePosixPath(path)
        elif controller in controllers.split(","):
            places["cgroup"] = PurePosixPath(path)
    return places


def _reclaimable(group: Path) -> int:
    """Return the cached files' bytes, which a cgroup is charged for and gives up when it must."""
    counts = dict(re.findall(r"^(\w+) (\d+)$", _text(group / "memory.stat"), re.MULTILINE))
    names = ("active_file", "inactive_file", "slab_reclaimable")
    return sum(int(counts.get(f"total_{name}", counts.get(name, 0))) for name in names)


def _numbers(group: Path, *names: str) -> list[int]:
    """Read the numbers in some files. "max" and -1, which mean no limit, are left out."""
    return [int(word) for name in names for word in _text(group / name).split() if word.isdecimal()]


def _text(file: Path) -> str:
    try:
        return file.read_text(errors="surrogateescape")
    except OSError:
        return ""
