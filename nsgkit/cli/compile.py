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
from numpy.typing import NDArray

from nsgkit.annealing.annealer import fit
from nsgkit.cli import inputs
from nsgkit.cli.console import printable, progress_bar, say
from nsgkit.extrema.search import extremal
from nsgkit.formats import read_graph
from nsgkit.graphs.graph import COMPILED_EDGES, Graph
from nsgkit.graphs.nsg import NSG
from nsgkit.indices import measure_indices
from nsgkit.indices.compiled import signed_kernel
from nsgkit.kernels.ledger import ledger
from nsgkit.modular.analysis import modules
from nsgkit.nesting.analysis import nestedness
from nsgkit.runtime import report_progress, silence_progress
from nsgkit.strategies import Cooling, Distance, Index, Landscape, Perturbation, Schedule
from nsgkit.strategies.registry import builtins, current_registry
from nsgkit.support.errors import GraphError, NSGKitError
from nsgkit.support.words import counted

_Job = tuple[str, Callable[[], object]]
_BRIEF: dict[str, Any] = {"effort": 0.001, "seed": 0}
_SECONDS = 0.1  # An exact index that is predicted to take longer is estimated instead.

# Numbers of vertices: a fit tries every NSG on the first, and anneals on the second.
_ENUMERATED = 8
_ANNEALED = 20


class _PlainDistance(Distance):
    """Stands for the plugins in plain Python, which kernels call out to."""

    def bind(self, graph: Graph) -> Callable[[NSG], float]:
        return lambda nsg: nsg.n_edges


class _PlainPerturbation(Perturbation):
    """Likewise."""

    def propose(self, nsg: NSG, rng: np.random.Generator) -> NSG:
        return nsg


class _Exploring(Schedule):
    """Stands for the schedules that try some moves before they choose their temperatures."""

    def plan(self, landscape: Landscape) -> Cooling:
        landscape.sample_changes(1)
        return Cooling(1, np.zeros_like)


def compile(plugin: inputs.Plugins = None) -> None:
    """Compile and cache every kernel now, so that no later run on this kind of machine pauses.

    Use it when building an image, or before a study on a cluster. The kernels of plugins are
    included. NUMBA_CACHE_DIR chooses the folder.
    """
    inputs.load_plugins(plugin)
    kinds = _fits, _indices, _nestedness, _modules, _extrema, _reading
    with progress_bar(), _without_notes():
        failures = _do([job for kind in kinds for job in kind()])
    for name, cause in failures.items():
        say(f"Note: Not all of {name} is compiled. {cause}")
    print(f"Compiled {counted(ledger.stored, 'kernel')}, and found {ledger.loaded:,} in the cache.")
    for folder in sorted(ledger.folders):
        say(printable(f"Stored in {folder}"))


def _do(jobs: list[_Job]) -> dict[str, NSGKitError]:
    """Return the errors of the jobs that fail, by name. Stop if kernels cannot be stored."""
    failures = {}
    for done, (name, job) in enumerate(jobs):
        report_progress(f"Compiling {name}", done / len(jobs))
        try:
            with silence_progress():
                job()
        except NSGKitError as error:
            failures[name] = error
        if ledger.trouble:
            raise NSGKitError(ledger.trouble)
    return failures


def _fits() -> Iterator[_Job]:
    registry = current_registry()
    anneal = partial(fit, _network(_ANNEALED), start="random", **_BRIEF)
    yield "the constraints", partial(anneal, n_edges="network")
    yield "the constraints", partial(anneal, n_edges="network", perturbation="mixture")
    yield "the constraints", partial(fit, _network(_ENUMERATED), n_edges="network")
    yield "plugins in Python", partial(anneal, _PlainDistance(), perturbation=_PlainPerturbation())
    for name in registry.classes(Perturbation):
        yield f"the perturbation {name}", partial(anneal, perturbation=name)
    graphs = _dense_network(30), _network(600), _network(3100), _ring(3100)
    for name, kind in registry.classes(Distance).items():
        label = f"the distance {name}"
        yield label, partial(fit, _network(_ENUMERATED), name)
        yield label, partial(anneal, name)
        if kind is builtins(Distance).get(name):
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
    for network in (_dense_web(), _sparse_web(3000), _network(40), _network(3000)):
        for null in ("degrees", "density"):
            yield "nestedness", partial(nestedness, network, null=null, samples=2)
        yield "nestedness", partial(nestedness, network, ["entropy"], samples=2)
        yield "nestedness", partial(_edit, network)


def _edit(network: Graph) -> object:
    return nestedness(network, samples=0, **_BRIEF).edits


def _modules() -> Iterator[_Job]:
    for network in (_network(40), _sparse_web(20)):
        yield "modules", partial(_search_modules, network)


def _search_modules(network: Graph) -> None:
    found = modules(network, effort=0.1, seed=0)  # Enough for a round of the polish.
    modules(network, start=found, samples=1, schedule=_Exploring(), **_BRIEF)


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
    yield "the components", lambda: _network(COMPILED_EDGES).components


def _network(order: int) -> Graph:
    """Return a connected graph with hubs, leaves, twins and cycles."""
    later = np.arange(1, order).repeat(2)
    skewed = np.random.default_rng(0).random(len(later)) ** 3
    earlier = (later * skewed).astype(np.int64)
    return Graph.from_edges(np.unique(np.column_stack([earlier, later]), axis=0))


def _dense_network(order: int) -> Graph:
    upper = np.triu(_coins(order, order), 1)
    return Graph(upper | upper.T)


def _dense_web() -> Graph:
    return Graph(_coins(40, 30, chance=0.3), two_mode=True)


def _sparse_web(side: int) -> Graph:
    edges = _network(side).edges() + np.array([0, side])
    return Graph.from_edges(edges, sides=np.arange(2 * side) // side)


def _ring(order: int) -> Graph:
    return Graph.from_edges([(vertex, (vertex + 1) % order) for vertex in range(order)])


def _coins(*shape: int, chance: float = 0.5) -> NDArray[np.bool_]:
    return np.random.default_rng(0).random(shape) < chance


@contextmanager
def _without_notes() -> Iterator[None]:
    logging.disable(logging.WARNING)
    try:
        yield
    finally:
        logging.disable(logging.NOTSET)
