"""What to bear in mind when reading a network's measures of nestedness."""

from collections.abc import Iterator

import numpy as np

from nsgkit.graphs.graph import Graph
from nsgkit.nesting.null_test import NullTest
from nsgkit.nesting.sampling import Sampler
from nsgkit.support.words import counted


def notes_on_network(graph: Graph) -> Iterator[str]:
    """Point out vertices without links, and a one-mode network that may have two modes."""
    is_empty = graph.degrees == 0
    if not graph.n_edges:
        yield "There are no links, so the network is nested only trivially."
    elif graph.sides is None:
        if is_empty.any():
            isolated = counted(int(is_empty.sum()), "isolated vertex", "isolated vertices")
            yield f"The measures count {isolated}, which lowers NODF."
        if _is_bipartite(graph):
            yield (
                "This is measured as a one-mode network, but it has no odd cycle. If it has two "
                "kinds of vertex, read it with --two-mode, or two_mode=True: sides are not guessed."
            )
    elif is_empty.any():
        n_rows, n_columns = np.bincount(graph.sides[is_empty], minlength=2).tolist()
        counts = {"empty row": n_rows, "empty column": n_columns}
        both = " and ".join(counted(count, noun) for noun, count in counts.items() if count)
        yield f"The measures count {both}, as vegan does, which lowers NODF."


def notes_on_tests(tests: dict[str, NullTest], sampler: Sampler) -> Iterator[str]:
    """Give each of the tests' notes once, with the measures that share it."""
    if sampler.why_fixed:
        yield (
            f"{sampler.why_fixed} There is nothing to swap, so a measure cannot vary under the "
            f"{sampler.null} null, and p is 1."
        )
    names_by_note: dict[str, list[str]] = {}
    for name, test in tests.items():
        is_explained = bool(sampler.why_fixed) and test.is_constant
        if test.note and not is_explained:
            names_by_note.setdefault(test.note, []).append(name)
    for text, names in names_by_note.items():
        yield f"{', '.join(names)}: {text}"


def _is_bipartite(graph: Graph) -> bool:
    """Tell whether no vertex is connected to its own copy in the graph's double cover."""
    n = graph.n_vertices
    if graph.n_edges > n * n / 4:  # So many edges make a triangle, by Mantel's theorem.
        return False
    edges = graph.edges().astype(np.int64)
    lifted = np.vstack([np.add(edges, (0, n)), np.add(edges, (n, 0))])
    cover = Graph.from_edges(lifted, 2 * n).components
    return bool((cover[:n] != cover[n:]).all())
