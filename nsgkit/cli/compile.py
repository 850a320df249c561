"""The `compile` command.

It fills the cache by doing jobs, so that what is compiled is what real jobs call. A small job
avoids kernels where it can, so each kind is also done just large enough to need them.
"""

import io
import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any

import numpy as np

from nsgkit.annealing.annealer import fit
from nsgkit.cli import inputs
from nsgkit.cli.console import printable, progress_bar, say
from nsgkit.extrema.search import extremal
from nsgkit.formats import read_graph
from nsgkit.graphs.graph import Graph
from nsgkit.graphs.nsg import NSG
from nsgkit.indices import measure_indices
from nsgkit.indices.compiled import signed_kernel
from nsgkit.kernels.ledger import ledger
from nsgkit.nesting.analysis import nestedness
from nsgkit.runtime import report_progress, silence_progress
from nsgkit.strategies import Distance, Index, Perturbation
from nsgkit.strategies.registry import builtins, current_registry
from nsgkit.support.errors import GraphError, NSGKitError
from nsgkit.support.words import counted

_Job = tuple[str, Callable[[], object]]
_BRIEF: dict[str, Any] = {"effort": 0.001, "seed": 0}
_SECONDS = 0.1  # An exact index that is predicted to take longer is estimated instead.


def compile(plugin: inputs.Plugins = None) -> None:
    """Compile and cache every kernel now, so that no later run on this kind of machine pauses.

    Use it when building an image, or before a study on a cluster. The kernels of plugins are
    included. NUMBA_CACHE_DIR chooses the folder.
    """
    inputs.load_plugins(plugin)
    failures = {}
    with progress_bar(), _without_notes():
        jobs = [*_fits(), *_indices(), *_nestedness(), *_extrema(), *_reading()]
        for done, (name, job) in enumerate(jobs):
            report_progress(f"Compiling {name}", done / len(jobs))
            try:
                with silence_progress():
                    job()
            except NSGKitError as error:
                failures[name] = error
            if ledger.trouble:
                raise NSGKitError(ledger.trouble)
    for name, cause in failures.items():
        say(f"Note: Not all of {name} is compiled. {cause}")
    print(f"Compiled {counted(ledger.stored, 'kernel')}, and found {ledger.loaded:,} in the cache.")
    for folder in sorted(ledger.folders):
        say(printable(f"Stored in {folder}"))


def _fits() -> Iterator[_Job]:
    registry, small = current_registry(), _network(20)
    dense = np.triu(np.random.default_rng(0).random((30, 30)) < 0.5, 1)
    graphs = Graph(dense | dense.T), _network(600), _network(3100), _ring(3100)
    for name in registry.classes(Perturbation):
        yield f"the perturbation {name}", partial(fit, small, perturbation=name, **_BRIEF)
    for name in registry.classes(Distance):
        label = f"the distance {name}"
        yield label, partial(fit, _network(8), name)
        yield label, partial(fit, small, name, start="random", **_BRIEF)
        if builtins(Distance).get(name) is registry.classes(Distance)[name]:
            for graph in graphs:
                yield label, partial(_portray, graph, name)


def _portray(graph: Graph, distance: str) -> object:
    return fit(graph, distance, restarts=1, **_BRIEF).portrait


def _indices() -> Iterator[_Job]:
    graphs = [*map(_network, (20, 450, 1100, 12_000)), _ring(1100), _ring(30_000)]
    for name, index in builtins(Index).items():
        yield f"the index {name}", partial(_measure, index(), graphs)
    for name in current_registry().classes(Index):
        for subject in (graphs[0], NSG([2] * 500)):
            yield f"the index {name}", partial(measure_indices, subject, [name])


def _measure(index: Index, graphs: list[Graph]) -> None:
    for graph in graphs:
        if (index.cost(graph) or 0) < _SECONDS:
            measure_indices(graph, index, method="exact")
        elif not index.why_undefined(graph):
            index.estimate(graph, np.random.default_rng(0), 1.0)


def _nestedness() -> Iterator[_Job]:
    web = Graph(np.random.default_rng(0).random((40, 30)) < 0.3, two_mode=True)
    sparse = Graph.from_edges(
        _network(3000).edges() + np.array([0, 3000]), sides=np.arange(6000) // 3000
    )
    for network in (web, sparse, _network(40), _network(3000)):
        for null in ("degrees", "density"):
            yield "nestedness", partial(nestedness, network, null=null, samples=2)
        yield "nestedness", partial(nestedness, network, ["entropy"], samples=2)
        yield "nestedness", partial(_edit, network)


def _edit(network: Graph) -> object:
    return nestedness(network, samples=0, **_BRIEF).edits


def _extrema() -> Iterator[_Job]:
    for name in current_registry().classes(Index):
        yield f"the index {name}", partial(_search, name)
    for n_edges in (None, 40):
        for method in ("enumerate", "anneal"):
            yield "extremal", partial(extremal, "energy", 18, n_edges, method=method, **_BRIEF)


def _search(name: str) -> None:
    with suppress(GraphError):  # The index has no value on an NSG.
        extremal(name, 11)
    signed_kernel(current_registry().create(Index, name), 1, 10_000)


def _reading() -> Iterator[_Job]:
    for row in ("{} {}\n", "a{},b{}\n"):
        text = "".join(row.format(number, number + 1) for number in range(300_000))
        yield "the readers", partial(read_graph, io.StringIO(text), header=False)


def _network(order: int) -> Graph:
    """Return a connected graph with hubs, leaves, twins and cycles."""
    later, rng = np.arange(1, order).repeat(2), np.random.default_rng(0)
    earlier = (later * rng.random(len(later)) ** 3).astype(np.int64)
    return Graph.from_edges(np.unique(np.column_stack([earlier, later]), axis=0))


def _ring(order: int) -> Graph:
    return Graph.from_edges([(vertex, (vertex + 1) % order) for vertex in range(order)])


@contextmanager
def _without_notes() -> Iterator[None]:
    logging.disable(logging.WARNING)
    try:
        yield
    finally:
        logging.disable(logging.NOTSET)
