"""The question as a whole: the edits, the measures and their tests."""

import math
import secrets
import time
from collections.abc import Mapping
from functools import partial
from typing import Any

import attrs
import numpy as np

from nsgkit.engine.controls import MOST_EFFORT
from nsgkit.graphs.graph import Graph, GraphLike, as_graph
from nsgkit.indices import calls
from nsgkit.indices.delays import announce
from nsgkit.indices.evaluation import Names, create_indices
from nsgkit.indices.measurement import as_float
from nsgkit.nesting.closest import closest_nested
from nsgkit.nesting.notes import notes_on_network, notes_on_tests
from nsgkit.nesting.null_test import NullTest
from nsgkit.nesting.result import Closest, Nestedness, shape
from nsgkit.nesting.sampling import Sampler
from nsgkit.options import check_integer, check_number
from nsgkit.runtime import limit_threads, note, require_memory
from nsgkit.strategies import Index, NullModel
from nsgkit.strategies.arguments import plain
from nsgkit.strategies.blame import is_failure
from nsgkit.strategies.powers import nested_when, power, power_notes
from nsgkit.strategies.registry import builtins, current_registry
from nsgkit.support.errors import ConfigError, GraphError, NSGKitError

DEFAULT_MEASURES = {
    "two-mode": ("nodf", "discrepancy", "spectral_radius"),
    "one-mode": ("nodf", "spectral_radius", "majorization_gap"),
}

_BYTES_PER_VALUE = 32.0  # A float, and the copies that its test makes.


def nestedness(
    graph: GraphLike,
    measures: Names = None,
    *,
    null: str | Mapping[str, Any] | NullModel = "degrees",
    samples: int = 999,
    seed: int | None = 0,
    two_mode: bool | None = None,
    effort: float = 1.0,
    prove: bool = False,
    time_limit: float | None = None,
    threads: int | None = None,
) -> Nestedness:
    """Measure how nested a network is, and test whether that is more than chance.

    A measure that is undefined for the network, or fails, is nan and has the cause as its `note`.

    Args:
        graph: A network. It is two-mode if it has `sides`.
        measures: Any indices, as for `compute_indices`. By default, the measures of nestedness
            that apply.
        null: The null model: a name, a mapping of a name and options, or a `NullModel`. Samples of
            "degrees" share every degree with the network, and of "density" its number of links.
        samples: How many to draw. 0 skips the null model.
        seed: Fixes the samples and the search. None draws one.
        two_mode: True reads a bare matrix as rows by columns. False ignores the sides.
        effort: How many times as long to search for the edits.
        prove: Try to prove the edits fewest. The `prove` extra helps on dense networks.
        time_limit: The most seconds for that search and proof.
        threads: The most threads to use; by default, all. They do not change the result.

    Examples:
        >>> found = nsgkit.nestedness([[1, 1, 1], [1, 1, 0], [0, 0, 1]], two_mode=True)
        >>> found.edits, found.measures["discrepancy"].value
        (1, 1)
    """
    seed = secrets.randbits(32) if seed is None else seed
    settings = Settings(
        null=null, samples=samples, seed=seed, effort=effort, prove=prove, time_limit=time_limit
    )
    network = as_graph(graph) if two_mode is None else as_graph(graph, two_mode=two_mode)
    _require_both_sides(network)
    indices = create_indices(default_measures(network) if measures is None else measures)
    n_bytes = _BYTES_PER_VALUE * settings.samples * len(indices)
    require_memory(n_bytes, f"{settings.samples:,} samples", "Take fewer.")
    with limit_threads(threads):
        sampler = Sampler(network, settings.null, settings.samples)
        tests = _tests(network, indices, sampler, settings.seed)
    notes = (
        *notes_on_network(network),
        *notes_on_tests(tests, sampler),
        *(text for each in (settings.null, *indices.values()) for text in power_notes(each)),
    )
    _log(network, notes)
    null_options = plain(settings.null.to_config())
    null_options.pop("name", None)
    return Nestedness(
        graph=network,
        measures=tests,
        null=sampler.null,
        null_options=null_options,
        interpretation=power(settings.null, "interpretation") or "",
        samples=settings.samples,
        seed=settings.seed,
        notes=notes,
        search=partial(_closest, network, threads, **settings.of_search()),
    )


def _to_null_model(spec: object) -> NullModel:
    return current_registry().create(NullModel, spec)


def _to_samples(count: int) -> int:
    return check_integer("samples", count, least=0)


def _to_seed(seed: int) -> int:
    return check_integer("seed", seed, least=0)


def _to_effort(times: float) -> float:
    return check_number("effort", times, most=MOST_EFFORT)


def _to_prove(prove: bool) -> bool:
    if not isinstance(prove, bool):
        raise ConfigError(f"prove must be true or false, not {prove!r}.")
    return prove


def _to_time_limit(seconds: float | None) -> float | None:
    return None if seconds is None else check_number("time_limit", seconds)


@attrs.frozen(kw_only=True)
class Settings:
    """The arguments of `nestedness` that can be checked before a network is read."""

    null: NullModel = attrs.field(converter=_to_null_model)
    samples: int = attrs.field(converter=_to_samples)
    seed: int = attrs.field(converter=_to_seed)
    effort: float = attrs.field(converter=_to_effort)
    prove: bool = attrs.field(converter=_to_prove)
    time_limit: float | None = attrs.field(converter=_to_time_limit)

    def of_search(self) -> dict[str, Any]:
        """Return those that the search for the edits takes."""
        return {key: getattr(self, key) for key in ("seed", "effort", "prove", "time_limit")}


def _require_both_sides(graph: Graph) -> None:
    counts = {"vertices": graph.n_vertices}
    table = shape(graph)
    if table is not None:
        counts = dict(zip(("rows", "columns"), table, strict=True))
    for noun, count in counts.items():
        if not count:
            raise GraphError(f"The network has no {noun}, so it has no nestedness.")


def default_measures(graph: Graph) -> list[Index]:
    """Return the built-in measures, even where a user's index has taken one's name."""
    own = builtins(Index)
    mode = "one-mode" if graph.sides is None else "two-mode"
    return [own[name]() for name in DEFAULT_MEASURES[mode]]


def _closest(graph: Graph, threads: int | None, **settings: Any) -> Closest:
    """Run the search. A pickled result names this function, so it keeps its name and module."""
    with limit_threads(threads):
        closest = closest_nested(graph, **settings)
    _log(graph, closest.notes)
    return closest


def _log(graph: Graph, notes: tuple[str, ...]) -> None:
    for text in notes:
        note(f"{graph.name}: {text}" if graph.name else text)


def _tests(
    graph: Graph, indices: dict[str, Index], sampler: Sampler, seed: int
) -> dict[str, NullTest]:
    announce(indices, graph)
    tests = {}
    took = {}
    for name, index in indices.items():
        started = time.perf_counter()
        tests[name] = _observed(name, index, graph, sampler)
        took[name] = time.perf_counter() - started
    testable = {name: indices[name] for name, test in tests.items() if not test.note}
    if not sampler.samples or not testable:
        return tests
    if sampler.why_fixed:
        for name in testable:
            tests[name] = tests[name].against(np.full(sampler.samples, float(tests[name].value)))
        return tests
    sampler.announce(testable, took)
    drawn, errors = sampler.measure(testable, seed)
    for name, values in drawn.items():
        if name in errors:
            why = f"On a sample: {errors[name]}"
            tests[name] = attrs.evolve(tests[name], note=why, failed=is_failure(errors[name]))
        else:
            tests[name] = tests[name].against(values)
    return tests


def _observed(name: str, index: Index, graph: Graph, sampler: Sampler) -> NullTest:
    """Return an index's value on the network, with a note if that cannot be tested."""
    untested = partial(
        NullTest,
        name=name,
        null=sampler.null,
        keeps=power(sampler.model, "keeps") or "",
        nested_when=nested_when(index),
    )
    try:
        why = calls.why_undefined(index, graph)
        if why:
            return untested(value=math.nan, note=why)
        # In the samples' order, not even the rounding depends on how the table was sorted.
        value = calls.exact(index, sampler.ordered if power(index, "of_stack") else graph)
    except NSGKitError as error:
        return untested(value=math.nan, note=str(error), failed=is_failure(error))
    number = as_float(value)
    if math.isfinite(number):
        return untested(value=value)
    return untested(value=value, note=f"It is {number} on this network, so it is not tested.")
