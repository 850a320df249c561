"""A network's nestedness in words, for the terminal, the report and a notebook alike."""

from nsgkit.nesting.null_test import NullTest, to_digits
from nsgkit.nesting.result import Nestedness, shape
from nsgkit.support.words import counted, vertices


def facts(found: Nestedness) -> list[tuple[str, str]]:
    """Return the headline facts, each with its label."""
    proof = "the edits are proved fewest" if found.optimal else "fewer edits may exist"
    return [
        ("Network", _network(found)),
        ("Edits", _edits(found)),
        ("Lower bound", f"{found.lower_bound:,}: {proof}"),
        ("Null model", _null_model(found)),
        ("Seed", str(found.seed)),
    ]


def _network(found: Nestedness) -> str:
    graph = found.graph
    table = shape(graph)
    if table is None:
        size = f"one-mode, {vertices(graph.n_vertices)}"
    else:
        size = f"two-mode, {counted(table[0], 'row')} by {counted(table[1], 'column')}"
    name = f"{graph.name}: " if graph.name else ""
    return f"{name}{size}, {counted(graph.n_edges, 'link')}"


def _edits(found: Nestedness) -> str:
    closest = found.closest
    target = "an NSG" if found.graph.sides is None else "a chain graph"
    text = f"{closest.edits:,} to {target} ({closest.added:,} added, {closest.removed:,} removed)"
    if closest.edits:
        text += f", {closest.edits / found.graph.n_edges:.2f} for each link"
    return text


def _null_model(found: Nestedness) -> str:
    if not found.samples:
        return "none"
    options = ", ".join(f"{key}={value!r}" for key, value in found.null_options.items())
    model = f"{found.null} ({options})" if options else found.null
    return f"{model}, {counted(found.samples, 'sample')}"


def measure_rows(found: Nestedness) -> list[tuple[str, ...]]:
    """Return a header and then a row for each measure. The numbers are in columns 1 to 5."""
    if not found.samples:
        values = [(name, to_digits(test.value, 8)) for name, test in found.measures.items()]
        return [("Measure", "Value"), *values]
    header = "Measure", "Value", "Null mean", "SD", "z", f"p ({found.null})", "Test for", "At 5%"
    return [header, *(_tested_row(name, test) for name, test in found.measures.items())]


def _tested_row(name: str, test: NullTest) -> tuple[str, ...]:
    rough = (to_digits(number, 3) for number in (test.sd, test.z, test.p))
    return name, to_digits(test.value), to_digits(test.mean), *rough, test.tail, test.verdict()


def reading(found: Nestedness) -> list[str]:
    """Return the first test as a sentence, and then what its null model does and does not show."""
    tests = [test for test in found.measures.values() if len(test.samples)]
    if not tests:
        return []
    sentences = [str(test) for test in tests if not test.is_constant]
    interpretation = found.interpretation or (
        f"A low p means that the {found.null} null model seldom gives so extreme a value."
    )
    return [*sentences[:1], interpretation]
