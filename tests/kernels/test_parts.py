import numpy as np
import pytest
from numba.core.errors import TypingError

from nsgkit import kernels
from nsgkit.kernels import inline, jit, lean
from tests.kernels.backends import tuned_only

pytestmark = tuned_only


@pytest.fixture(autouse=True)
def _as_our_own(monkeypatch):
    monkeypatch.setattr(kernels.compiler, "OWN_PACKAGES", (__name__.partition(".")[0],))


def test_calls_that_differ_in_a_literal_share_a_part_unless_they_cannot():
    entry = inline(lambda values, place=0: values[place])
    numbers, mixed = np.arange(3.0), (1, np.ones(2))
    assert jit(lambda x: entry(x, 1) + entry(x, 2) + entry(x, place=1))(numbers) == 4
    assert len(entry.parts) <= 1
    assert not entry.overloads
    assert jit(lambda x: entry(x, 0) + entry(x, 1).sum())(mixed) == 3
    assert entry(numbers) == 0


def test_a_lean_kernel_shares_its_helpers_with_others():
    first = inline(lambda values: values[0])
    second = lean(lambda values: first(values[1:]))
    assert second(np.arange(3.0)) == 1
    assert jit(lambda n: first(np.arange(5, n)) + second(np.arange(n)))(7) == 6


def test_an_array_cannot_leave_a_lean_kernel():
    same = lean(lambda values: values)
    with pytest.raises(TypingError, match="lean"):
        jit(lambda n: same(np.arange(n)))(3)
