import inspect
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

import nsgkit
from nsgkit.strategies.blame import blaming, real_number


def helper():
    return np.zeros(2).reshape(3)


class Faulty(nsgkit.Index):
    name = "faulty"

    def of_graph(self, graph):
        return helper()


def test_an_error_gives_the_name_and_the_plugin_s_last_line():
    with pytest.raises(nsgkit.PluginError) as caught, blaming(Faulty()):
        Faulty().of_graph(None)
    line = inspect.getsourcelines(helper)[1] + 1
    assert str(caught.value).startswith("The index 'faulty' failed with ValueError: ")
    assert str(caught.value).endswith(f"({__file__}, line {line})")
    assert isinstance(caught.value.__cause__, ValueError)


def test_a_strategy_is_blamed_once():
    with (
        pytest.raises(nsgkit.PluginError) as caught,
        blaming(Faulty(), passing=()),
        blaming(Faulty()),
    ):
        helper()
    assert str(caught.value).count("'faulty'") == 1


@pytest.mark.parametrize("error", [nsgkit.GraphError, nsgkit.TooLargeError, KeyboardInterrupt])
def test_our_own_errors_and_an_interrupt_pass(error):
    with pytest.raises(error), blaming(Faulty()):
        raise error


@pytest.mark.parametrize(
    "value", [3, 3.0, np.int8(3), np.float32(3), np.array(3.0), Fraction(3), Decimal(3)]
)
def test_numbers_of_any_type_are_taken(value):
    number = real_number(Faulty(), value)
    assert number == 3
    assert type(number) in (int, float)


@pytest.mark.parametrize(
    "value", ["3", b"3", np.str_("3"), np.array("3"), None, 3j, np.complex64(3), [3], np.ones(2)]
)
def test_anything_else_is_refused(value):
    with pytest.raises(nsgkit.PluginError, match=r"'faulty' gave .* not a number.*test_blame.py"):
        real_number(Faulty(), value)
