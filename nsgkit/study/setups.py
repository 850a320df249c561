"""A study's annealers: one for each pair of a distance and a perturbation."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from nsgkit.annealing.annealer import Annealer
from nsgkit.strategies import Strategy
from nsgkit.strategies.arguments import plain
from nsgkit.strategies.base import name_of
from nsgkit.strategies.recording import with_parts
from nsgkit.study.sources import distinct
from nsgkit.support.errors import ConfigError


class Setup(NamedTuple):
    """An annealer, with the labels of the two strategies that a study varies."""

    distance: str
    perturbation: str
    annealer: Annealer

    @property
    def strategies(self) -> list[Strategy]:
        """The strategies that the annealer uses."""
        return [self.annealer.distance, self.annealer.perturbation, self.annealer.schedule]


def combined(
    shared: Mapping[str, Any], distances: list[Any] | None, perturbations: list[Any] | None
) -> list[Setup]:
    """Make every annealer now, so that a bad name or option is found before any run."""
    base = Annealer(**shared)
    settings: dict[str, Any] = {**shared, "start": base.start}  # A result's file is read once.
    by_distance = _labelled("distance", distances, base, shared)
    by_perturbation = _labelled("perturbation", perturbations, base, shared)
    setups = []
    for distance_label, distance in by_distance.items():
        for perturbation_label, perturbation in by_perturbation.items():
            settings.update(distance=distance, perturbation=perturbation)
            setups.append(Setup(distance_label, perturbation_label, Annealer(**settings)))
    return setups


def legend(setups: Sequence[Setup]) -> Iterator[tuple[str, str, dict[str, Any]]]:
    """Yield the kind, label and configuration of each strategy whose name says too little.

    Those are the ones that are made of others, or that share their name.
    """
    for kind in ("distance", "perturbation"):
        by_label = {getattr(setup, kind): getattr(setup.annealer, kind) for setup in setups}
        namesakes = Counter(map(name_of, by_label.values()))
        for label, strategy in by_label.items():
            has_parts = len(list(with_parts(strategy))) > 1
            if has_parts or namesakes[name_of(strategy)] > 1:
                yield kind, label, plain(strategy)


def _labelled(
    kind: str, specs: list[Any] | None, base: Annealer, shared: Mapping[str, Any]
) -> dict[str, Strategy]:
    if specs is None:
        specs = [getattr(base, kind)]
    elif kind in shared:
        raise ConfigError(f"Give the {kind} in the list {kind}s or in annealer, not in both.")
    strategies = [getattr(Annealer(**{kind: spec}), kind) for spec in specs]
    return dict(zip(distinct(map(name_of, strategies)), strategies, strict=True))
