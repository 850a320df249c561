"""The settings that a route has no use for, and the note that names those which a user chose."""

from collections.abc import Iterator, Sequence

import attrs

from nsgkit.annealing.config import PRESETS
from nsgkit.annealing.settings import Settings
from nsgkit.support.words import listed

# What only annealing uses.
ANNEALING = ("perturbation", "schedule", "start", "effort", "restarts", "polish", "patience")

# Of these, a plain `Annealer`'s own values ask for nothing: one chain, and no polish.
_EXTRAS = ("restarts", "polish")


def unused_notes(
    settings: Settings, unused: Sequence[str], reason: str, remedy: str = ""
) -> Iterator[str]:
    """Yield a note if any of the unused settings is not the default fit's."""
    usual = Settings(**PRESETS["default"])
    chosen = [
        name
        for name in unused
        if getattr(settings, name) != getattr(usual, name) and not _asks_nothing(settings, name)
    ]
    if chosen:
        names = listed([f"the {name}" for name in chosen], "or")
        yield f"{reason}, which does not use {names}. {remedy}".strip()


def _asks_nothing(settings: Settings, name: str) -> bool:
    return name in _EXTRAS and getattr(settings, name) == attrs.fields_dict(Settings)[name].default
