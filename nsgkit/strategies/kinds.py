"""The kinds of strategy, each with its base class and its hook."""

from nsgkit.strategies import Distance, Index, NullModel, Perturbation, Schedule, Strategy
from nsgkit.strategies.base import in_words
from nsgkit.support.errors import unknown_name

HOOKS: dict[type[Strategy], str] = {
    Perturbation: "nsgkit_perturbations",
    Distance: "nsgkit_distances",
    Index: "nsgkit_indices",
    Schedule: "nsgkit_schedules",
    NullModel: "nsgkit_null_models",
}


def key_of(kind: type[Strategy]) -> str:
    """Return a kind's name as an argument or a JSON key, such as "null_model"."""
    return in_words(kind).replace(" ", "_")


def base_class(kind: object) -> type[Strategy]:
    """Return the base class that is given as itself or by its name."""
    for base in HOOKS:
        if kind in (base, key_of(base), base.__name__, in_words(base)):
            return base
    raise unknown_name("kind of strategy", getattr(kind, "__name__", kind), map(key_of, HOOKS))
