"""A network's nestedness in words, for the terminal, the report and a notebook alike."""

from nsgkit.nesting.null_test import NullTest, to_digits
from nsgkit.nesting.result import Nestedness, shape
from nsgkit.support.words import counted, vertices

_READING = {
    "degrees": "The degrees null keeps every degree, so it asks whether the network is more nested "
    "than its degrees alone make it. Most webs are not, though they look nested against density.",
    "density": "The density null keeps only the number of links. Uneven degrees are enough to beat "
    "it, so most webs do. Test against degrees before claiming more than that.",
}


def facts(found: Nestedness) -> list[tuple[str, str]]:
    """Return the headline facts, each with its label."""
    graph, closest = found.graph, found.closest
    size, target = f"one-mode, {vertices(graph.n_vertices)}", "an NSG"
    if table := shape(graph):
        size = f"two-mode, {counted(table[0], 'row')} by {counted(table[1], 'column')}"
        target = "a chain graph"
    name = f"{graph.name}: " if graph.name else ""
    rate = f", {closest.edits / graph.n_edges:.2f} for each link" if closest.edits else ""
    proof = "the edits are proved fewest" if closest.optimal else "fewer edits may exist"
    null = f"{found.null}, {counted(found.samples, 'sample')}" if found.samples else "none"
    return [
        ("Network", f"{name}{size}, {counted(graph.n_edges, 'link')}"),
        (
            "Edits",
            f"{closest.edits:,} to {target} "
            f"({closest.added:,} added, {closest.removed:,} removed){rate}",
        ),
        ("Lower bound", f"{closest.lower_bound:,}: {proof}"),
        ("Null model", null),
        ("Seed", str(found.seed)),
    ]


def measure_rows(found: Nestedness) -> list[tuple[str, ...]]:
    """Return a header and then a row for each measure. The numbers are in columns 1 to 5."""
    if not found.samples:
        return [
            ("Measure", "Value"),
            *((name, to_digits(t.value, 8)) for name, t in found.measures.items()),
        ]
    header = "Measure", "Value", "Null mean", "SD", "z", f"p ({found.null})", "Test for", "At 5%"
    return [header, *(_tested_row(name, test) for name, test in found.measures.items())]


def _tested_row(name: str, test: NullTest) -> tuple[str, ...]:
    rough = (to_digits(number, 3) for number in (test.sd, test.z, test.p))
    return name, to_digits(test.value), to_digits(test.mean), *rough, test.tail, test.verdict()


def reading(found: Nestedness) -> list[str]:
    """Return the first test as a sentence, and what its null model does and does not show."""
    tests = [test for test in found.measures.values() if len(test.samples)]
    telling = [test for test in tests if not test.is_constant]
    return [*map(str, telling[:1]), _READING[found.null]] if tests else []
