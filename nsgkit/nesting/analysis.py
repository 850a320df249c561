"""The question as a whole: the edits, the measures and their tests."""

import math
import secrets
import time
from collections.abc import Iterator
from functools import partial
from typing import Any

import attrs
import numpy as np

from nsgkit.graphs.graph import Graph, GraphLike, as_graph
from nsgkit.indices import calls
from nsgkit.indices.evaluation import Names, announce, create_indices
from nsgkit.indices.measurement import as_float
from nsgkit.nesting.closest import closest_nested
from nsgkit.nesting.null_test import NullTest
from nsgkit.nesting.result import Closest, Nestedness, shape
from nsgkit.nesting.sampling import NULL_MODELS, Sampler
from nsgkit.options import check_integer, check_number
from nsgkit.runtime import limit_threads, note, require_memory
from nsgkit.strategies import Index
from nsgkit.strategies.registry import builtins
from nsgkit.support.errors import ConfigError, GraphError, NSGKitError, unknown_name
from nsgkit.support.words import counted

DEFAULT_MEASURES = {
    "two-mode": ("nodf", "discrepancy", "spectral_radius"),
    "one-mode": ("nodf", "spectral_radius", "majorization_gap"),
}


def nestedness(
    graph: GraphLike,
    measures: Names = None,
    *,
    null: str = "degrees",
    samples: int = 999,
    seed: int | None = 0,
    two_mode: bool | None = None,
    effort: float = 1.0,
    prove: bool = False,
    time_limit: float | None = None,
    threads: int | None = None,
) -> Nestedness:
    """Measure how nested a network is, and test whether that is more than chance.

    >>> found = nestedness([[1, 1, 1], [1, 1, 0], [0, 0, 1]], two_mode=True)
    >>> found.edits, found.measures["discrepancy"].value
    (1, 1)

    A measure that is undefined for the network, or fails, is nan and has the cause as its `note`.

    Args:
        graph: A network. It is two-mode if it has `sides`.
        measures: Any indices, as for `compute_indices`. By default, the measures of nestedness
            that apply.
        null: What the samples share with the network: all "degrees", or only its "density".
        samples: How many to draw. 0 skips the null model.
        seed: Fixes the samples and the search. None draws one.
        two_mode: True reads a bare matrix as rows by columns. False ignores the sides.
        effort: How many times as long to search for the edits.
        prove: Try to prove the edits fewest. The `prove` extra helps on dense networks.
        time_limit: The most seconds for that search and proof.
        threads: The most threads to use; by default, all. They do not change the result.
    """
    seed = secrets.randbits(32) if seed is None else seed
    samples, seed, search = checked_settings(null, samples, seed, effort, prove, time_limit)
    network = as_graph(graph) if two_mode is None else as_graph(graph, two_mode=two_mode)
    table = shape(network)
    if not network.n_vertices or (table and not all(table)):
        lacking = "vertices" if not table else "columns" if table[0] else "rows"
        raise GraphError(f"The network has no {lacking}, so it has no nestedness.")
    if measures is None:
        own = builtins(Index)
        measures = [own[name]() for name in DEFAULT_MEASURES["two-mode" if table else "one-mode"]]
    indices = create_indices(measures)
    require_memory(32.0 * samples * len(indices), f"{samples:,} samples", "Take fewer.")
    with limit_threads(threads):
        sampler = Sampler(network, null, samples)
        tests = _tests(network, indices, sampler, seed)
    notes = (*_notes_on_network(network), *_notes_on_tests(tests, sampler))
    _log(network, notes)
    return Nestedness(
        graph=network,
        measures=tests,
        null=null,
        samples=samples,
        seed=seed,
        notes=notes,
        search=partial(_closest, network, threads, seed=seed, **search),
    )


def checked_settings(
    null: str, samples: int, seed: int, effort: float, prove: bool, time_limit: float | None
) -> tuple[int, int, dict[str, Any]]:
    """Refuse a bad setting before any work. Return the samples, the seed and the search's."""
    if not isinstance(null, str) or null not in NULL_MODELS:
        raise unknown_name("null model", null, NULL_MODELS)
    if not isinstance(prove, bool):
        raise ConfigError(f"prove must be true or false, not {prove!r}.")
    search = {
        "effort": check_number("effort", effort, most=1e9),
        "prove": prove,
        "time_limit": None if time_limit is None else check_number("time_limit", time_limit),
    }
    return check_integer("samples", samples, least=0), check_integer("seed", seed, least=0), search


def _closest(graph: Graph, threads: int | None, **settings: Any) -> Closest:
    with limit_threads(threads):
        closest = closest_nested(graph, **settings)
    _log(graph, closest.notes)
    return closest


def _log(graph: Graph, notes: tuple[str, ...]) -> None:
    for text in notes:
        note(f"{graph.name}: {text}" if graph.name else text)


def _observed(index: Index, graph: Graph, sampler: Sampler) -> tuple[float, str]:
    """Return an index's value on the network and, if that cannot be tested, why not."""
    try:
        if why := calls.why_undefined(index, graph):
            return math.nan, why
        # In the samples' order, not even the rounding depends on how the table was sorted.
        value = calls.exact(index, sampler.ordered if calls.restates(index, "of_stack") else graph)
    except NSGKitError as error:
        return math.nan, str(error)
    if math.isfinite(number := as_float(value)):
        return value, ""
    return value, f"It is {number} on this network, so it is not tested."


def _tests(
    graph: Graph, indices: dict[str, Index], sampler: Sampler, seed: int
) -> dict[str, NullTest]:
    announce(indices, graph)
    tests, took = {}, {}
    for name, index in indices.items():
        started = time.perf_counter()
        value, why = _observed(index, graph, sampler)
        took[name] = time.perf_counter() - started
        more = index.nested_when if index.nested_when in ("higher", "lower") else None
        tests[name] = NullTest(
            name=name, value=value, null=sampler.null, nested_when=more, note=why
        )
    valued = {name: indices[name] for name, test in tests.items() if not test.note}
    if not sampler.samples or not valued:
        return tests
    failures: dict[str, str] = {}
    if sampler.model.is_fixed:
        drawn = {name: np.full(sampler.samples, float(tests[name].value)) for name in valued}
    else:
        sampler.announce(valued, took)
        drawn, failures = sampler.measure(valued, seed)
    for name, values in drawn.items():
        if name in failures:
            tests[name] = attrs.evolve(tests[name], note=f"On a sample: {failures[name]}")
        else:
            tests[name] = tests[name].against(values)
    return tests


def _notes_on_network(graph: Graph) -> Iterator[str]:
    empty = graph.degrees == 0
    if not graph.n_edges:
        yield "There are no links, so the network is nested only trivially."
    elif graph.sides is None:
        if empty.any():
            isolated = counted(int(empty.sum()), "isolated vertex", "isolated vertices")
            yield f"The measures count {isolated}, which lowers NODF."
        if _is_bipartite(graph):
            yield (
                "This is measured as a one-mode network, but it has no odd cycle. If it has two "
                "kinds of vertex, read it with --two-mode, or two_mode=True: sides are not guessed."
            )
    elif empty.any():
        counts = zip(np.bincount(graph.sides[empty]).tolist(), ("row", "column"), strict=False)
        both = " and ".join(counted(count, f"empty {noun}") for count, noun in counts if count)
        yield f"The measures count {both}, as vegan does, which lowers NODF."


def _notes_on_tests(tests: dict[str, NullTest], sampler: Sampler) -> Iterator[str]:
    if is_fixed := sampler.samples and sampler.model.is_fixed:
        yield (
            f"The network is perfectly nested, and no other has the same {sampler.null}. There is "
            f"nothing to swap, so a measure cannot vary under the {sampler.null} null, and p is 1."
        )
    names: dict[str, list[str]] = {}
    for name, test in tests.items():
        if test.note and not (is_fixed and test.is_constant):
            names.setdefault(test.note, []).append(name)
    yield from (f"{', '.join(each)}: {text}" for text, each in names.items())


def _is_bipartite(graph: Graph) -> bool:
    """Tell whether no vertex is connected to its own copy in the graph's double cover."""
    n, edges = graph.n_vertices, graph.edges().astype(np.int64)
    if 4 * graph.n_edges > n * n:
        return False
    lifted = np.vstack([np.add(edges, (0, n)), np.add(edges, (n, 0))])
    cover = Graph.from_edges(lifted, 2 * n).components
    return bool((cover[:n] != cover[n:]).all())
