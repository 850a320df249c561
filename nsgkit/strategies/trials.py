"""Trial runs of a plugin's fast paths, before a search trusts them.

nsgkit's own code is exempt: its contract tests cover it, and a first run should not wait.
"""

import math
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar

import attrs
import numpy as np
from numba import types
from numba.extending import is_jitted
from numpy.typing import NDArray

from nsgkit.graphs.nsg import NSG
from nsgkit.kernels import jit
from nsgkit.kernels.compiler import with_signature
from nsgkit.kernels.pointers import address, caller
from nsgkit.strategies.agreement import TINY_CELLS, agree
from nsgkit.strategies.base import Strategy
from nsgkit.strategies.blame import blaming, fault, is_built_in, place_of, real_number, title_of
from nsgkit.strategies.distance import DistanceKernel
from nsgkit.strategies.index import Index, IndexKernel, NSGView, view_of
from nsgkit.strategies.perturbation import PerturbationKernel
from nsgkit.strategies.powers import power
from nsgkit.support.errors import PluginError

AnyKernel = TypeVar("AnyKernel", DistanceKernel, PerturbationKernel, IndexKernel)

_CELLS = types.int64[::1]
_FLOATS = types.float64[::1]
_VIEW = types.NamedTuple([_FLOATS, _FLOATS, types.float64, types.float64, types.float64], NSGView)

PROPOSE = types.int64(_CELLS, _CELLS, types.NumPyRandomGeneratorType("rng"), _FLOATS)
MEASURE = types.float64(_CELLS, types.float64, _FLOATS, _FLOATS)
EVALUATE = types.float64(_VIEW, _FLOATS, _FLOATS)

_SIGNATURES = {
    PerturbationKernel: (PROPOSE, "cells, out, rng, data"),
    DistanceKernel: (MEASURE, "cells, limit, data, work"),
    IndexKernel: (EVALUATE, "nsg, data, work"),
}

_TRIAL_CELLS = 32  # Enough to outgrow a small fixed size, and quick even for a cubic kernel.
_TRIAL_PROPOSALS = 16  # From each NSG, since a proposal takes one of several branches at random.

# The entries on each side of a scratch array. A kernel that overruns it most often wants an entry
# for each vertex, so the margin grows with the NSG.
_LEAST_MARGIN = 2**15
_MARGIN_PER_VERTEX = 2
# The bits that fill the margins. Read as a float they are almost 0, and as an integer, small.
_UNTOUCHED = 3

_call_propose = caller(PROPOSE)


def checked_kernel(strategy: Strategy, kernel: AnyKernel, cells: Sequence[int]) -> AnyKernel:
    """Compile a kernel for its signature, and see that it keeps within its scratch array.

    A kernel whose function is plain Python is returned as it is.

    Args:
        strategy: Who offered the kernel.
        kernel: A distance's, a perturbation's or an index's.
        cells: Those of an NSG that the kernel may be given. It is tried on that one, and on
            others whose cells hold as many vertices.

    Raises:
        PluginError: It does not compile, or writes outside `work` or `out`.
    """
    if not is_jitted(kernel.function):
        return kernel
    compiled = attrs.evolve(kernel, function=_compiled_function(strategy, kernel))
    if not is_built_in(kernel.function):
        for trial in _trial_cells(cells):
            check_scratch(strategy, compiled, NSG(trial))
    return compiled


def check_scratch(strategy: Strategy, kernel: AnyKernel, nsg: NSG) -> None:
    """Call a compiled kernel with margins round its scratch array, and see that they are intact."""
    cells = np.array(nsg.cells, dtype=np.int64)
    if isinstance(kernel, PerturbationKernel):
        scratch = _Guarded(len(cells) + kernel.growth, nsg.n_vertices)
        name = "out"
        remedy = "Raise the kernel's growth"
    else:
        scratch = _Guarded(kernel.work_size + kernel.work_per_cell * len(cells), nsg.n_vertices)
        name = "work"
        remedy = "Raise the kernel's work_size or work_per_cell"
    with suppress(Exception):  # A search that meets the error will report it.
        _run(kernel, nsg, cells, scratch.inside)
    stray = scratch.stray_write()
    if stray is not None:
        raise PluginError(
            f"{title_of(strategy)} has a kernel that writes to {name}[{stray}], but {name} has "
            f"length {len(scratch.inside)} for {len(cells)} cells ({place_of(kernel.function)}). "
            f"{remedy}."
        )


def check_closed_forms(index: Index, *, connected: bool = True) -> None:
    """Compare an index's `of_nsg` and its kernel with `of_graph`, on a tiny NSG.

    Nothing is concluded where a method raises, since an index need not be defined everywhere.

    Args:
        index: Any index.
        connected: If false, also compare them on an NSG with isolated vertices.

    Raises:
        PluginError: They disagree, or the kernel fails `checked_kernel`.
    """
    for isolated in (0,) if connected else (0, 2):
        nsg = NSG(TINY_CELLS, isolated)
        forms = _closed_forms(index, nsg)
        if not forms:
            return
        definition = _value(index, index.of_graph, nsg.to_graph())
        for name, form in forms.items():
            value = _value(index, form, nsg)
            if value is None or definition is None or agree(value, definition):
                continue
            raise fault(
                index,
                f"disagrees with itself on {nsg}: {name} gives {value!r}, "
                f"and of_graph gives {definition!r}",
                getattr(form, "function", form),
            )


def _closed_forms(index: Index, nsg: NSG) -> dict[str, Callable[[NSG], float]]:
    """Return the closed forms that a plugin's author wrote, by the names that messages give."""
    forms = {}
    of_nsg = power(index, "of_nsg")
    if of_nsg is not None and not is_built_in(of_nsg):
        forms["of_nsg"] = of_nsg
    nsg_kernel = power(index, "nsg_kernel")
    if nsg_kernel is not None and not is_built_in(nsg_kernel):
        kernel = None
        with suppress(Exception):
            kernel = nsg_kernel(nsg.n_vertices)
        if isinstance(kernel, IndexKernel):
            forms["its kernel"] = checked_kernel(index, kernel, nsg.cells)
    return forms


def _value(index: Index, method: Callable[[Any], Any], subject: object) -> float | None:
    try:
        with blaming(index, passing=()):
            return real_number(index, method(subject))
    except PluginError:
        return None


def _compiled_function(strategy: Strategy, kernel: AnyKernel) -> Any:
    signature, parameters = next(
        entry for kind, entry in _SIGNATURES.items() if isinstance(kernel, kind)
    )
    try:
        return with_signature(kernel.function, signature)
    except Exception as error:
        place, cause = _diagnosis(error, kernel.function)
        raise PluginError(
            f"{title_of(strategy)} has a kernel that does not compile ({place}): {cause}\n"
            f"A kernel is a function ({parameters}) that returns a number. It can use numbers, "
            "NumPy arrays and other kernels, but no Python objects, such as an NSG or a Graph."
        ) from error


def _diagnosis(error: Exception, function: Any) -> tuple[str, str]:
    """Pick the place and the cause out of numba's report, which can run to pages."""
    report = re.sub(r"\x1b\[\d*m", "", str(error))  # It may be in colour.
    location = re.search(r'^File "(.+)", line (\d+):', report, re.MULTILINE)
    place = place_of(function)
    if location and Path(location[1]).is_file():
        place = f"{Path(location[1]).resolve()}, line {location[2]}"
    lines = [line for line in report.splitlines() if not line.startswith("Failed in nopython")]
    first_paragraph = "\n".join(lines).strip().partition("\n\n")[0]
    return place, " ".join(first_paragraph.split()) or type(error).__name__


def _trial_cells(cells: Sequence[int]) -> list[tuple[int, ...]]:
    """Return the given cells, and the fewest and many cells that hold as many vertices."""
    given = tuple(int(size) for size in cells)
    if not given:
        return []
    n_vertices = sum(given)
    n_cells = min(_TRIAL_CELLS, n_vertices - n_vertices % 2)
    many = (n_vertices - n_cells + 1,) + (1,) * (n_cells - 1)
    return list(dict.fromkeys([given, (n_vertices - 1, 1), many]))


def _run(kernel: AnyKernel, nsg: NSG, cells: NDArray[np.int64], scratch: NDArray[np.int64]) -> None:
    if isinstance(kernel, PerturbationKernel):
        where = address(kernel.function, PROPOSE)
        rng = np.random.default_rng(0)
        for _ in range(_TRIAL_PROPOSALS):
            _propose(where, cells.copy(), scratch, rng, kernel.data)
    elif isinstance(kernel, DistanceKernel):
        kernel.function(cells, math.inf, kernel.data, scratch.view(np.float64))
    else:
        kernel.function(view_of(nsg), kernel.data, scratch.view(np.float64))


@jit
def _propose(where: int, cells: Any, out: Any, rng: Any, data: Any) -> Any:
    """Call a proposal, which Python cannot do if it is a `lean` kernel."""
    return _call_propose(where, cells, out, rng, data)


class _Guarded:
    """An array of zeros between two margins, which take any write that misses it."""

    def __init__(self, length: int, n_vertices: int) -> None:
        self._margin = _LEAST_MARGIN + _MARGIN_PER_VERTEX * n_vertices
        self._whole = np.full(length + 2 * self._margin, _UNTOUCHED, dtype=np.int64)
        # In two steps, since NumPy puts an empty slice at the start of what it is cut from.
        self.inside = self._whole[self._margin :][:length]
        self.inside[:] = 0

    def stray_write(self) -> int | None:
        """Return the furthest index outside the array that has been written to, if any has."""
        changed = np.flatnonzero(self._whole != _UNTOUCHED) - self._margin
        beyond = changed[changed >= len(self.inside)]
        if len(beyond):
            return int(beyond[-1])
        if len(changed) and changed[0] < 0:
            return int(changed[0]) - len(self.inside)  # A negative index counts from the end.
        return None
