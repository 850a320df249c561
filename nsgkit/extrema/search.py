"""One extremal question: enumerate if that is affordable, else anneal, and settle the ties."""

import secrets
from typing import Literal, get_args

from nsgkit.annealing.supervisor import Stop, Supervisor
from nsgkit.extrema.enumeration import MOST_TIES, Enumeration
from nsgkit.extrema.objective import Objective, Verdict
from nsgkit.extrema.result import Extremum
from nsgkit.extrema.space import Space
from nsgkit.extrema.tournament import Tournament
from nsgkit.graphs.nsg import NSG
from nsgkit.indices import calls, measure_indices
from nsgkit.options import check_integer, check_number
from nsgkit.runtime import limit_threads
from nsgkit.strategies import Index
from nsgkit.strategies.registry import current_registry
from nsgkit.support.errors import ConfigError, GraphError, TooLargeError, unknown_name

Method = Literal["auto", "enumerate", "anneal"]

# How many NSGs are worth enumerating: with a kernel, with a closed form, and with neither.
_COMPILED, _CLOSED_FORM, _BUILT = 2**24, 2**18, 2**15
_MOST_ENUMERATED = 10**12
_MOST_VERTICES, _MOST_ANNEALED = 10**9, 10_000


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
) -> Extremum:
    """Find the NSG of a given order, and perhaps size, with the largest or smallest index.

    >>> best = extremal("spectral_radius", n_vertices=80, n_edges=85)
    >>> round(best.value, 12), best.optimal, best.ties
    (9.0, True, (NSG([1, 3, 75, 1]), NSG([6, 1, 72, 1])))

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

    Raises:
        GraphError: No NSG has that order and size, or the index has a value on none.
        TooLargeError: The method asked for cannot cope with so many NSGs or vertices.
    """
    for what, name, valid in ("sense", sense, ("max", "min")), ("method", method, get_args(Method)):
        if name not in valid:
            raise unknown_name(what, name, valid)
    if connected not in (True, False):
        raise ConfigError(f"connected must be true or false, not {connected!r}.")
    n = check_integer("n_vertices", n_vertices, most=_MOST_VERTICES)
    m = None if n_edges is None else _whole(n_edges)
    effort = check_number("effort", effort, most=1e9)
    seed = secrets.randbits(32) if seed is None else check_integer("seed", seed, least=0)
    seconds = None if time_limit is None else check_number("time_limit", time_limit)
    space = Space(n, m, bool(connected))
    objective = Objective(current_registry().create(Index, index), sense, n)
    if reason := calls.why_undefined(objective.index, NSG([n - 1, 1]) if n > 1 else NSG([], 1)):
        raise GraphError(f"{objective.name} has no value on an NSG. {reason}")
    search, supervisor = _plan(objective, space, method, seed, effort), Supervisor(None, seconds)
    with limit_threads(threads):
        try:
            search.run(supervisor)
        except Stop:
            pass
        except KeyboardInterrupt:
            supervisor.stopped = "interrupted"
    return _conclude(objective, space, search, supervisor.stopped, seed)


def _whole(n_edges: int) -> int:
    """Let any int through, even a negative one: `Space` refuses it, and names the valid range."""
    return n_edges if type(n_edges) is int else check_integer("n_edges", n_edges, least=0)


def _plan(
    objective: Objective, space: Space, method: Method, seed: int, effort: float
) -> Enumeration | Tournament:
    count = space.count
    if count and (count == 1 or (method == "auto" and _is_affordable(objective, count))):
        return Enumeration(objective, space, count)
    if method == "enumerate":
        if not count or count > _MOST_ENUMERATED:
            raise TooLargeError("There are over 10^12 NSGs, too many to enumerate. Anneal instead.")
        return Enumeration(objective, space, count)
    if space.n_vertices > _MOST_ANNEALED:
        raise TooLargeError(f"An extremal search anneals at most {_MOST_ANNEALED:,} vertices.")
    return Tournament(objective, space, seed, effort)


def _is_affordable(objective: Objective, count: int) -> bool:
    in_python = _CLOSED_FORM if calls.overrides(objective.searched, "of_nsg") else _BUILT
    return count <= in_python or (count <= _COMPILED and objective.kernel() is not None)


def _conclude(
    objective: Objective,
    space: Space,
    search: Enumeration | Tournament,
    stopped: str | None,
    seed: int,
) -> Extremum:
    contenders = search.contenders()
    if not contenders and stopped == "interrupted":
        raise KeyboardInterrupt
    if not contenders:
        raise GraphError(f"{objective.name} is nan on every NSG that was tried.")
    try:
        verdict = objective.settle(contenders)
    except KeyboardInterrupt:
        verdict, stopped = Verdict(contenders[:1]), "interrupted"
    # With no room for every contender, the result stands only if all that were kept are equal.
    is_settled = search.is_complete or len(verdict.ties) == MOST_TIES
    notes = {
        "The search stopped early, so this is only the best so far.": stopped,
        "The NSGs with the value nan were passed over.": search.met_nan,
        "The ties agree to 13 digits. The index gives no more.": verdict.is_rounded,
        f"Over {MOST_TIES:,} NSGs agree to ten digits, and only that many were compared and "
        "can be listed.": not search.is_complete,
    }
    best, index = verdict.ties[0], objective.index
    return Extremum(
        index=index.to_config(),
        sense="max" if objective.sign < 0 else "min",
        n_edges=space.n_edges,
        connected=space.connected,
        value=calls.exact(index, best),
        measurement=measure_indices(best, [index], method="exact")[objective.name],
        ties=tuple(verdict.ties),
        optimal=isinstance(search, Enumeration) and is_settled and not stopped,
        method="enumerate" if isinstance(search, Enumeration) else "anneal",
        steps=search.visited,
        seed=seed,
        stopped=stopped,
        notes=tuple(note for note, applies in notes.items() if applies),
    )
