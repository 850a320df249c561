"""The best single module, as the `edits` distance finds it.

That search is the stronger one where the best model is one module, as for a dense random graph.
"""

import attrs

from nsgkit.annealing.annealer import Annealer
from nsgkit.annealing.search import search
from nsgkit.engine.driver import Driver
from nsgkit.engine.progress import Progress
from nsgkit.graphs.graph import Graph
from nsgkit.modular.layout import Layout
from nsgkit.modular.model import Model
from nsgkit.modular.task import Task
from nsgkit.results.assignment import in_order
from nsgkit.runtime import silence_progress
from nsgkit.strategies import Distance
from nsgkit.strategies.binding import bind
from nsgkit.strategies.registry import builtins

# Of the whole model's gain. If the other modules bring more than the rest, one alone is far behind.
_LEADING_SHARE = 0.75
# With a million, that search takes ten times as long as all the rest.
_MOST_VERTICES = 10**5


def may_be_better(task: Task, layout: Layout) -> bool:
    """Tell whether a single module is near enough to a model to be worth its own search."""
    if task.removal != task.addition or task.n_vertices > _MOST_VERTICES:
        return False
    if task.cost(layout.gain) == 0:
        return False
    return bool(layout.gains.max() >= _LEADING_SHARE * layout.gain)


def single_module(graph: Graph, driver: Driver) -> Model:
    """Search as `fit` does, with the driver's seed, effort, callback and stops."""
    supervisor = driver.supervisor

    def relay(event: Progress) -> bool:
        supervisor.tell(attrs.evolve(event, stage="comparing"))
        return supervisor.is_over()

    two_mode = graph.sides is not None
    distance = builtins(Distance)["edits"](two_mode=two_mode)  # type: ignore[call-arg]
    settings = Annealer(
        preset="default", distance=distance, connected=False, effort=driver.controls.effort
    )
    with silence_progress():
        outcome = search(settings, graph, bind(distance, graph), driver.seed, relay)
    if outcome.stopped == "interrupted":
        supervisor.stop("interrupted")
    assert outcome.best.order is not None
    return Model.of_assignment(in_order(graph, outcome.best.nsg, outcome.best.order), graph.sides)
