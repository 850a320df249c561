from pathlib import Path

import numpy as np
import pytest
from numba import types
from numba.core.errors import TypingError

from nsgkit.kernels import jit, lean
from nsgkit.kernels.pointers import address, borrow, c_address, c_caller, c_function, caller
from tests.processes import python

FLOATS = types.float64[::1]
DRAW = types.float64(
    types.Tuple([FLOATS, types.int64]), types.NumPyRandomGeneratorType("rng"), types.float64
)
HALVE = types.float64(types.int64, types.float64)
TELL = types.void(types.int64)
call_draw = caller(DRAW)
call_halve = c_caller(HALVE)
call_tell = c_caller(TELL)


@jit
def draw(slot, rng, scale):
    values, place = slot
    if place >= len(values):
        raise IndexError("past the end")
    values[place] = scale * rng.random()
    return place


@lean
def _fill(where, values, count, rng):
    total = 0.0
    for place in range(count):
        total += call_draw(where, (values[1:], place), rng, 2)
    return total


@jit
def fill(where, values, count, rng):
    return _fill(where, borrow(values), count, rng)


def test_a_kernel_is_called_by_address_with_converted_arguments_and_result():
    values = np.zeros(5)
    assert fill(address(draw, DRAW), values, 4, np.random.default_rng(1)) == 6.0
    assert values.tolist() == [0, *2 * np.random.default_rng(1).random(4)]


def test_an_exception_reaches_the_caller():
    with pytest.raises(IndexError, match="past the end"):
        fill(address(draw, DRAW), np.zeros(5), 5, np.random.default_rng(1))


def test_a_wrong_number_of_arguments_does_not_compile():
    with pytest.raises(TypingError):
        jit(lambda where: call_halve(where, 1))(0)


def test_python_is_called_back():
    @jit
    def ask(halve, tell):
        call_tell(tell, 7)
        return call_halve(halve, 3, 2)

    told = []
    halve = c_function(lambda a, b: (a + b) / 2, HALVE)
    tell = c_function(told.append, TELL)
    assert ask(c_address(halve), c_address(tell)) == 2.5
    assert told == [7]


def test_it_all_works_as_plain_python():
    code = """
from tests.kernels.test_pointers import *
assert not hasattr(fill, "py_func")
test_a_kernel_is_called_by_address_with_converted_arguments_and_result()
test_an_exception_reaches_the_caller()
test_python_is_called_back()
print(repr(call_draw(float(address(draw, DRAW)), (np.zeros(3), 2), np.random.default_rng(), 1)))
"""
    root = Path(__file__).parents[2]
    assert python("-c", code, cwd=root, NUMBA_DISABLE_JIT=1).stdout == "2.0\n"
