"""Nested modules in words, for the terminal, the report and a notebook alike."""

import math

import numpy as np

from nsgkit.modular.record import Module, Record
from nsgkit.nesting.null_test import to_digits
from nsgkit.results.display import Fact, cells_text, network_text, number_text
from nsgkit.support.words import counted, vertices

INDEX_HEADER = ("Index", "Network", "Kind", "Modules", "Relative error")

_CELLS_SHOWN = 8
_UNTESTED = (
    "not tested. Any sparse network falls into small modules, so these are no evidence of "
    "structure: test with samples=99 (--samples 99)."
)


def facts(found: Record) -> list[Fact]:
    """Return the headline facts. One that continues the fact above it has an empty label."""
    search = f"{counted(found.steps, 'step')}, {found.seconds:.2f} s, seed {found.seed}"
    return [
        ("Network", network_text(found.network)),
        ("Modules", _modules_text(found)),
        ("Edits", _edits_text(found)),
        ("Edges kept", _kept_text(found)),
        *_cost_facts(found),
        ("Lower bound", _bound_text(found)),
        ("Chance", chance_text(found)),
        ("Search", search),
    ]


def module_table(found: Record, most: int) -> list[tuple[str, ...]]:
    """Return a header, and a row for each of the largest modules. All but the last are numbers."""
    shape = "Rows by columns" if found.two_mode else "NSG"
    rows = [_row(found, Module(found, number)) for number in range(min(most, found.n_modules))]
    return [("Module", "Vertices", "Kept", "Added", "Removed", shape), *rows]


def chance_text(found: Record) -> str:
    """Say what the test against a null model shows, or that there was none."""
    test = found.null_test
    if test is None:
        return _UNTESTED
    samples = f"{counted(len(test.samples), 'sample')} of the {test.null} null"
    if test.is_constant:
        return f"all {samples} need just as many edits, which is no evidence either way."
    expected = f"networks that share {test.keeps}" if test.keeps else "chance"
    verdicts = {
        "more nested": f"significantly closer to nested modules than {expected}",
        "not more nested": f"not significantly closer to nested modules than {expected}",
    }
    verdict = verdicts.get(test.verdict(), "too few samples for a test at the 5% level")
    spread = "" if math.isnan(test.sd) else f" (SD {to_digits(test.sd, 3)})"
    return (
        f"{verdict}: {test.name} {to_digits(test.value)}, against a mean of "
        f"{to_digits(test.mean)}{spread} in {samples}; p = {to_digits(test.p, 3)}."
    )


def _modules_text(found: Record) -> str:
    if not found.n_modules:
        return "none"
    count = counted(found.n_modules, "chain graph" if found.two_mode else "NSG")
    largest = vertices(len(found.model.members(0)))
    size = f" of {largest}" if found.n_modules == 1 else f", the largest of {largest}"
    return count + size + (f"; {vertices(found.n_alone)} alone" if found.n_alone else "")


def _edits_text(found: Record) -> str:
    between = (
        f", {found.edges_between:,} of them outside the modules" if found.edges_removed else ""
    )
    return f"{found.edits:,}: {found.edges_added:,} added, {found.edges_removed:,} removed{between}"


def _kept_text(found: Record) -> str:
    n_edges = found.network.n_edges
    return f"{found.edges_kept:,}" + (f", {found.edges_kept / n_edges:.0%}" if n_edges else "")


def _cost_facts(found: Record) -> list[Fact]:
    if found.removal_cost == 1:
        return []
    return [("Cost", f"{number_text(found.cost)}, at {found.removal_cost:g} for each removal")]


def _bound_text(found: Record) -> str:
    bound = to_digits(found.lower_bound, 6)
    if found.removal_cost == 1:
        proof = "the edits are proved fewest" if found.optimal else "fewer edits may exist"
    else:
        proof = "the cost is proved least" if found.optimal else "a lower cost may exist"
    return f"{bound}: {proof}"


def _row(found: Record, module: Module) -> tuple[str, ...]:
    size = len(module.positions)
    if found.model.sides is None:
        shape = cells_text(found.nsgs[module.number], _CELLS_SHOWN)
    else:
        n_columns = np.count_nonzero(found.model.sides[module.positions])
        shape = f"{size - n_columns:,} by {n_columns:,}"
    numbers = module.number, size, module.edges_kept, module.edges_added, module.edges_removed
    return (*(f"{number:,}" for number in numbers), shape)
