"""Calling a NullModel plugin, so that whatever goes wrong in it is an error that names it."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nsgkit.graphs.graph import Graph, node_keys
from nsgkit.nesting.stacks import Stack
from nsgkit.strategies import NullModel, NullSampler
from nsgkit.strategies.blame import blaming, fault, is_built_in, real_number
from nsgkit.strategies.powers import power
from nsgkit.support.errors import GraphError, TooLargeError
from nsgkit.support.words import counted, vertices

_END = object()


def why_fixed(model: NullModel, graph: Graph) -> str:
    """Return the reason that the graph is its own only sample, if the model gives one."""
    with blaming(model, passing=TooLargeError):
        return str(power(model, "why_fixed", or_default=True)(graph) or "")


def sample(model: NullModel, graph: Graph, rng: np.random.Generator) -> Graph:
    """Draw one sample, and give it the network's labels and sides."""
    with blaming(model, passing=TooLargeError):
        drawn = model.sample(graph, rng)
    if not isinstance(drawn, Graph):
        kind = f"{type(drawn).__module__}.{type(drawn).__name__}".removeprefix("builtins.")
        complaint = f"gave a {kind} as a sample, not an nsgkit.Graph"
        raise fault(model, complaint, model.sample)
    if drawn.n_vertices != graph.n_vertices:
        complaint = f"gave a sample of {vertices(drawn.n_vertices)}, not of {graph.n_vertices:,}"
        raise fault(model, complaint, model.sample)
    edges = _positions(drawn, graph)[drawn.edges()]
    try:
        return Graph.from_edges(
            edges, ids=graph.ids, labels=graph.labels, name=graph.name, sides=graph.sides
        )
    except GraphError:
        complaint = "gave a sample with a link between two rows or two columns"
        raise fault(model, complaint, model.sample) from None


def sampler(model: NullModel, ordered: Graph) -> NullSampler | None:
    """Return the model's fast form, if it has one that is its own."""
    method = power(model, "sampler", or_default=True)
    with blaming(model, passing=TooLargeError):
        found = method(ordered)
    if found is None:
        return None
    if not isinstance(found, NullSampler):
        raise fault(model, f"gave {found!r:.80} as its sampler, not a NullSampler", method)
    for name in ("seconds", "discarded"):
        value = real_number(model, getattr(found, name), f"sampler's {name}", type(found))
        if not 0 <= value < math.inf:
            raise fault(model, f"gave {value} as its sampler's {name}", type(found))
    return found


def stacks(
    model: NullModel, fast: NullSampler, ordered: Graph, seed: int, count: int
) -> Iterator[Stack]:
    """Yield one run of a sampler, in stacks that no measure can alter for the next."""
    with blaming(model, passing=TooLargeError):
        run = iter(fast.run(seed, count))
    left = count
    while left:
        # Uncompiled, a generator of random bits would warn of the wrapping that it relies on.
        with blaming(model, passing=TooLargeError), np.errstate(over="ignore"):
            arrays: Any = next(run, _END)
        if arrays is _END:
            raise fault(model, f"yielded {counted(count - left, 'sample')} of {count:,}", fast.run)
        stack = Stack(*arrays) if is_built_in(fast.run) else _checked(model, fast, arrays, ordered)
        if stack.height > left:
            raise fault(model, f"yielded more than {counted(count, 'sample')}", fast.run)
        stack.offsets.flags.writeable = False
        stack.neighbours.flags.writeable = False
        left -= stack.height
        yield stack


def _positions(drawn: Graph, graph: Graph) -> NDArray[np.int64]:
    """Find a sample's vertices in the network: by name if it has the network's, else in order."""
    if not isinstance(drawn.ids, range):
        # A sample that has been through networkx has the keys of `to_networkx` as its ids.
        for names in (node_keys(graph.ids, graph.labels), graph.ids):
            if set(names) == set(drawn.ids) and drawn.ids is not graph.ids:
                position = {name: vertex for vertex, name in enumerate(names)}
                return np.array([position[name] for name in drawn.ids])
    return np.arange(graph.n_vertices)


def _checked(model: NullModel, fast: NullSampler, arrays: Any, ordered: Graph) -> Stack:
    """Copy a plugin's stack and check it, since the kernels that read it check no bounds."""
    try:
        offsets, neighbours = map(np.asarray, arrays)
    except (TypeError, ValueError):
        raise fault(model, "must yield pairs (offsets, neighbours)", fast.run) from None
    flaw = _flaw_in_layout(offsets, neighbours, ordered.n_vertices)
    if not flaw:
        stack = Stack(
            np.array(offsets, np.int32, order="C"), np.array(neighbours, np.int32, order="C")
        )
        flaw = _flaw_in_links(stack, ordered)
    if flaw:
        raise fault(model, f"yielded a stack {flaw}", fast.run)
    return stack


def _flaw_in_layout(offsets: Any, neighbours: Any, n_vertices: int) -> str:
    is_table = neighbours.ndim == 2
    if not is_table or offsets.shape != (len(neighbours), n_vertices + 1):
        return "that lacks a row of n + 1 offsets and a row of neighbours for each sample"
    if any(array.size and array.dtype.kind not in "iu" for array in (offsets, neighbours)):
        return "that does not hold whole numbers"
    falls = offsets[:, 1:] < offsets[:, :-1]
    if offsets[:, 0].any() or (offsets[:, -1] != neighbours.shape[1]).any() or falls.any():
        return "whose offsets do not rise from 0 to the number of neighbours"
    if ((neighbours < 0) | (neighbours >= n_vertices)).any():
        return "with a neighbour that is not a vertex"
    return ""


def _flaw_in_links(stack: Stack, ordered: Graph) -> str:
    n = ordered.n_vertices
    heads = stack.neighbours.astype(np.int64)
    owners = np.tile(np.arange(n), stack.height)
    tails = owners.repeat(np.diff(stack.offsets).ravel()).reshape(heads.shape)
    arcs = np.sort(tails * n + heads)
    if (tails == heads).any() or (arcs[:, 1:] == arcs[:, :-1]).any():
        return "with a loop or a repeated link"
    if (arcs != np.sort(heads * n + tails)).any():
        return "with a link that only one of its ends lists"
    if ordered.sides is not None and (ordered.sides[tails] == ordered.sides[heads]).any():
        return "with a link between two rows or two columns"
    return ""
