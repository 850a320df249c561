import dis
import re
import threading

import numpy as np
import pytest

import nsgkit
from nsgkit.kernels import jit, libraries, references
from nsgkit.kernels.fingerprint import Fingerprint


def test_the_quick_scan_finds_the_names_that_dis_does():
    many = " + ".join(f"a{number}.b{number}(near)" for number in range(300))
    outer = compile(f"lambda near: lambda: {many}", "", "eval").co_consts[0]
    (inner,) = [each for each in outer.co_consts if hasattr(each, "co_code")]
    loads = {"LOAD_GLOBAL", "LOAD_DEREF", "LOAD_ATTR", "LOAD_METHOD"}
    steps = [step for step in dis.get_instructions(inner) if step.opname != "EXTENDED_ARG"]
    assert list(references.name_loads(inner)) == [
        (step.opname, step.argval if step.opname in loads else "") for step in steps
    ]


def test_values_that_differ_have_different_fingerprints():
    values = [1, 1.0, True, "1", "0x1", b"1", (1,), [1], {1}, {1: 1}, ((1,), 2), ((1, 2),), None]
    values += [0.0, -0.0, 10**5000, np.float32(1), np.ones(2), np.ones((2, 1)), np.ones(2, int)]
    values += [np.sin, np.cos, np.sum, np.mean, min, max, int, np.int64, np.dtype("i4")]
    values += [re.compile("a"), re.compile("b"), 1j, 2j]
    values += [np.random.default_rng(0), np.random.default_rng(1), lambda x: x + 1, lambda x: x + 2]
    assert len({Fingerprint(value).digest for value in values}) == len(values)


def test_cycles_and_locks_are_stable():
    def make():
        ring = [threading.Lock()]
        ring.append(ring)
        return ring

    assert Fingerprint(make()).digest == Fingerprint(make()).digest


class Peer:
    pass


def test_objects_that_hold_each_other_in_sets_are_walked_once_each():
    peers = [Peer() for _ in range(20)]
    for peer in peers:
        peer.others = set(peers)
    assert Fingerprint(peers[0]).digest == Fingerprint(peers[0]).digest


def test_sets_ignore_their_order_and_not_their_content():
    assert Fingerprint({0, 8, (1,)}).digest == Fingerprint({(1,), 8, 0}).digest
    assert Fingerprint({0, 8, (1,)}).digest != Fingerprint({(2,), 8, 0}).digest


def test_code_that_mentions_nsgkit_does_not_take_in_the_compilers_state():
    def digest():
        return Fingerprint(lambda: (nsgkit.NSG, jit), packages=libraries.OWN_PACKAGES).digest

    before = digest()
    assert jit(lambda: 1)() == 1
    assert digest() == before


def test_what_is_too_deep_counts_as_changed():
    deep = ()
    for _ in range(5000):
        deep = (deep,)
    assert Fingerprint(deep).digest != Fingerprint(deep).digest


@pytest.mark.parametrize(
    ("module", "expected"),
    [("numpy.linalg", True), ("sys", True), ("json", True), ("nsgkit", True), ("tests", False)],
)
def test_libraries_are_told_from_a_users_modules(module, expected):
    assert libraries.is_library(module) == expected
