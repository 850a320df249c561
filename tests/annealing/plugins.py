"""Strategies in plain Python, for the tests to compose."""

import attrs
import numpy as np

import nsgkit


@attrs.frozen
class Formula(nsgkit.Distance):
    """A distance that is any function of the NSG."""

    function: object

    def bind(self, graph):
        return self.function


class InPython(nsgkit.Perturbation):
    """A built-in move, without its kernel."""

    def __init__(self, move):
        self.move = move
        self.calls = 0
        self.inner = nsgkit.Annealer(perturbation=move).perturbation

    def propose(self, nsg, rng):
        self.calls += 1
        return self.inner.propose(nsg, rng)


class Stay(nsgkit.Perturbation):
    name = "stay"

    def propose(self, nsg, rng):
        return nsg


class Constant(nsgkit.Schedule):
    """One temperature. It keeps the landscapes that it is shown."""

    def __init__(self, temperature, steps):
        self.temperature = temperature
        self.steps = steps
        self.landscapes = []

    def plan(self, landscape):
        self.landscapes.append(landscape)
        return nsgkit.Cooling(self.steps, lambda progress: np.full_like(progress, self.temperature))


def short(steps=2000, **options):
    return {"name": "geometric", "start": 1.0, "end": 1e-3, "steps": steps, **options}


def notes_of(result):
    return " ".join(result.notes)
