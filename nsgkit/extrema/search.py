"""One extremal question: enumerate if that is affordable, else anneal, and settle the ties."""

import secrets
from collections.abc import Iterator, Mapping
from typing import Any, Literal, get_args

from nsgkit.cells.constraints import Constraints
from nsgkit.cells.space import Space, check_size
from nsgkit.engine.controls import Controls
from nsgkit.engine.driver import Driver
from nsgkit.engine.progress import Callback
from nsgkit.engine.supervisor import Stop
from nsgkit.extrema import enumeration
from nsgkit.extrema.annealing import RESTARTS, Annealing
from nsgkit.extrema.enumeration import Enumeration
from nsgkit.extrema.objective import Objective, Verdict
from nsgkit.extrema.result import Extremum
from nsgkit.graphs.nsg import NSG
from nsgkit.indices import calls, measure_indices
from nsgkit.options import check_integer
from nsgkit.runtime import limit_threads
from nsgkit.strategies import Index, Perturbation, Schedule
from nsgkit.strategies.powers import power, power_notes
from nsgkit.strategies.registry import current_registry
from nsgkit.strategies.trials import check_closed_forms
from nsgkit.support.errors import ConfigError, GraphError, TooLargeError, unknown_name
from nsgkit.support.words import counted, listed

Method = Literal["auto", "enumerate", "anneal"]
_Search = Enumeration | Annealing

# How many NSGs take some seconds to enumerate: with a kernel, a closed form, and neither.
_COMPILED = 2**24
_CLOSED_FORM = 2**18
_BUILT = 2**15
_MOST_ENUMERATED = 10**12  # Some days' work.
_MOST_VERTICES = 10**9  # So that a count of edges fits 64 bits.
_MOST_ANNEALED = 10_000  # In vertices. A step takes time in proportion to them.


def extremal(
    index: object,
    n_vertices: int,
    n_edges: int | None = None,
    sense: Literal["max", "min"] = "max",
    *,
    connected: bool = True,
    method: Method = "auto",
    effort: float = 1.0,
    seed: int | None = 0,
    time_limit: float | None = None,
    threads: int | None = None,
    schedule: str | Mapping[str, Any] | Schedule | None = None,
    perturbation: str | Mapping[str, Any] | Perturbation | None = None,
    callback: Callback | None = None,
) -> Extremum:
    """Find the NSG of a given order, and perhaps size, with the largest or smallest index.

    Ctrl-C ends the search, and returns the best so far.

    Args:
        index: A name, a mapping of a name and options, or an `Index`.
        n_vertices: The order, n.
        n_edges: The exact size, m. By default, any.
        sense: "max" or "min".
        connected: If false, isolated vertices are allowed.
        method: "auto" enumerates where that takes seconds, and otherwise anneals.
        effort: A factor on the steps of the annealing.
        seed: Fixes the annealing. None draws a seed, which the result records.
        time_limit: The seconds after which to stop with the best so far.
        threads: The most threads to use. The result does not depend on it.
        schedule: A schedule for 16 chains to follow, in place of the usual knock-out.
        perturbation: The moves to anneal with. Any will do, since `n_edges` is kept by repair.
        callback: As for `fit`. An energy is the index, negated for a maximum. For an index that
            can overflow, it is the logarithm.

    Raises:
        GraphError: No NSG has that order and size, or the index has a value on none.
        TooLargeError: The method asked for cannot cope with so many NSGs or vertices.

    Examples:
        >>> best = nsgkit.extremal("spectral_radius", n_vertices=80, n_edges=85)
        >>> round(best.value, 12), best.optimal, best.ties
        (9.0, True, (NSG([1, 3, 75, 1]), NSG([6, 1, 72, 1])))
    """
    if sense not in ("max", "min"):
        raise unknown_name("sense", sense, ("max", "min"))
    if method not in get_args(Method):
        raise unknown_name("method", method, get_args(Method))
    constraints = _constraints(n_vertices, n_edges, connected)
    controls = Controls(
        schedule=current_registry().create(Schedule, "auto" if schedule is None else schedule),
        effort=effort,
        restarts=RESTARTS,
        polish=True,
        time_limit=time_limit,
        threads=threads,
    )
    moves = None if perturbation is None else current_registry().create(Perturbation, perturbation)
    seed = secrets.randbits(32) if seed is None else check_integer("seed", seed, least=0)
    objective = _objective(index, sense, constraints)

    count = _count_to_enumerate(objective, constraints.space, method)
    search: _Search
    if count:
        search = Enumeration(objective, constraints, count)
    else:
        search = Annealing(objective, constraints, moves, has_schedule=schedule is not None)
    driver = Driver(controls, seed, callback)
    with limit_threads(threads), driver.keeping_best():
        try:
            search.run(driver)
        except Stop:
            pass
        except KeyboardInterrupt:
            driver.supervisor.stop("interrupted")
    chosen = {"schedule": schedule is not None, "perturbation": bool(moves), "effort": effort != 1}
    unused = [name for name in search.unused if chosen[name]]
    return _conclude(objective, constraints, search, driver, unused)


def _constraints(n_vertices: int, n_edges: int | None, connected: bool) -> Constraints:
    if connected not in (True, False):
        raise ConfigError(f"connected must be true or false, not {connected!r}.")
    order = check_integer("n_vertices", n_vertices, most=_MOST_VERTICES)
    if n_edges is None:
        return Constraints(order, bool(connected))
    # Any int gets through, even a negative one: the refusal then names the valid range.
    size = n_edges if type(n_edges) is int else check_integer("n_edges", n_edges, least=0)
    check_size(order, size, bool(connected))
    return Constraints(order, bool(connected), (size, size))


def _objective(index: object, sense: str, constraints: Constraints) -> Objective:
    order = constraints.n_vertices
    objective = Objective(current_registry().create(Index, index), sense, order)
    star = NSG([order - 1, 1]) if order > 1 else NSG([], 1)
    reason = calls.why_undefined(objective.index, star)
    if reason:
        raise GraphError(f"{objective.name} has no value on an NSG. {reason}")
    check_closed_forms(objective.index, connected=constraints.connected)
    return objective


def _count_to_enumerate(objective: Objective, space: Space, method: Method) -> int | None:
    """Return how many NSGs there are, or None if the search should anneal."""
    count = space.count
    if count and (count == 1 or (method == "auto" and _is_affordable(objective, count))):
        return count
    if method == "enumerate":
        if not count or count > _MOST_ENUMERATED:
            raise TooLargeError("There are over 10^12 NSGs, too many to enumerate. Anneal instead.")
        return count
    if space.n_vertices > _MOST_ANNEALED:
        raise TooLargeError(f"An extremal search anneals at most {_MOST_ANNEALED:,} vertices.")
    return None


def _is_affordable(objective: Objective, count: int) -> bool:
    in_python = _CLOSED_FORM if power(objective.searched, "of_nsg") else _BUILT
    return count <= in_python or (count <= _COMPILED and objective.kernel() is not None)


def _conclude(
    objective: Objective,
    constraints: Constraints,
    search: _Search,
    driver: Driver,
    unused: list[str],
) -> Extremum:
    contenders = search.contenders()
    if not contenders and driver.stopped == "interrupted":
        raise KeyboardInterrupt
    if not contenders:
        raise GraphError(f"{objective.name} is nan on every NSG that was tried.")
    try:
        verdict = objective.settle(contenders)
    except KeyboardInterrupt:
        verdict = Verdict(contenders[:1])
        driver.supervisor.stopped = "interrupted"
    # With no room for every contender, the result stands only if all that were kept are equal.
    is_settled = search.is_complete or len(verdict.ties) == enumeration.MOST_TIES
    is_enumerated = isinstance(search, Enumeration)
    best = verdict.ties[0]
    index = objective.index
    return Extremum(
        index=index.to_config(),
        sense="max" if objective.sign < 0 else "min",
        n_edges=constraints.space.n_edges,
        connected=constraints.connected,
        value=calls.exact(index, best),
        measurement=measure_indices(best, [index], method="exact")[objective.name],
        ties=tuple(verdict.ties),
        optimal=is_enumerated and is_settled and not driver.stopped,
        method="enumerate" if is_enumerated else "anneal",
        steps=search.visited,
        seed=driver.seed,
        stopped=driver.stopped,
        undefined=search.undefined,
        notes=(*_notes(search, verdict, driver, unused), *power_notes(index)),
    )


def _notes(search: _Search, verdict: Verdict, driver: Driver, unused: list[str]) -> Iterator[str]:
    if driver.stopped:
        yield "The search stopped early, so this is only the best so far."
    if search.undefined:
        yield (
            f"The index is nan on {search.undefined:,} of the {counted(search.visited, 'NSG')} "
            "tried. Those were passed over, so this is the best only of the others."
        )
    if verdict.is_rounded:
        yield "The ties agree to 13 digits. The index gives no more."
    if not search.is_complete:
        yield (
            f"Over {enumeration.MOST_TIES:,} NSGs agree to ten digits, and only that many were "
            "compared and can be listed."
        )
    if unused:
        names = listed([f"the {name}" for name in unused], "or")
        yield (
            f"The search is an enumeration of all NSGs, which does not use {names}. "
            "To anneal, set method='anneal'."
        )
    yield from driver.notes()
