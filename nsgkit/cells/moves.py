"""A perturbation as the loop reads it: a tree of mixtures, whose leaves are kernels."""

import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numba.extending import is_jitted
from numpy.typing import NDArray

from nsgkit.cells.callouts import Callouts, Proposer, trusted_nsg
from nsgkit.graphs.nsg import NSG
from nsgkit.kernels import inline
from nsgkit.kernels.pointers import address
from nsgkit.strategies import Perturbation, PerturbationKernel
from nsgkit.strategies.base import name_of
from nsgkit.strategies.blame import blaming, failure, fault
from nsgkit.strategies.powers import power
from nsgkit.strategies.trials import PROPOSE, checked_kernel
from nsgkit.support.errors import PluginError

_Integers = NDArray[np.int64]
_Floats = NDArray[np.float64]

ROOT = 0
# The columns of `Moves.links`. A leaf has no children, and a mixture no kernel.
PARENT, FIRST_CHILD, CHILDREN, ADDRESS, DATA_START, DATA_END = range(6)
# The columns of `Moves.rules`. The rate is that at which a node's mixture adapts its weight.
GIVEN_WEIGHT, RATE = range(2)
# The columns of a chain's own table of scores.
WEIGHT, PROPOSED, ACCEPTED, IMPROVED = range(4)

# What a step earns its move, as a factor on the given weight. Even a rejected one earns a little,
# so that no move is starved for good. The ratios are those usual in adaptive neighbourhood search.
_NEW_BEST = 25.0
_DOWNHILL = 5.0
_UPHILL = 1.0
_NOTHING = 0.01


class _Node(NamedTuple):
    perturbation: Perturbation
    parent: int = ROOT
    weight: float = 1.0
    rate: float = 0.0


class Moves:
    """The tree of one perturbation, which all chains share.

    Attributes:
        links: A row of integers for each mixture and each move. Siblings adjoin.
        rules: A row of floats for each.
        data: The moves' data, end to end.
        growth: The most cells that any of its moves can add.
    """

    def __init__(self, perturbation: Perturbation, callouts: Callouts, order: int) -> None:
        self.growth = 0
        self._nodes = [_Node(perturbation)]
        links = []
        data: list[float] = []
        for number, node in enumerate(self._nodes):  # It grows as mixtures are opened.
            children = _children(node.perturbation, number)
            link = [node.parent, len(self._nodes), len(children), 0, len(data), len(data)]
            self._nodes += children
            if not children:
                kernel = _kernel_of(node.perturbation, callouts, order)
                self.growth = max(self.growth, kernel.growth)
                data += kernel.data.tolist()
                link[ADDRESS] = address(kernel.function, PROPOSE)
                link[DATA_END] = len(data)
            links.append(link)
        self.links = np.array(links, np.int64)
        self.rules = np.array([(node.weight, node.rate) for node in self._nodes], float)
        self.data = np.array(data, float)

    @property
    def is_mixture(self) -> bool:
        """Whether there is a move to choose."""
        return len(self._nodes) > 1

    def new_scores(self) -> _Floats:
        """Return a chain's table of scores, before its first step."""
        scores = np.zeros((len(self._nodes), 4))
        scores[:, WEIGHT] = self.rules[:, GIVEN_WEIGHT]
        return scores

    def bad_proposal(self, leaf: int) -> PluginError:
        """Build the error for a move whose proposal is not a state."""
        return _bad_proposal(self._nodes[leaf].perturbation)

    def summary(self, tables: Sequence[_Floats]) -> Iterator[dict[str, Any]]:
        """Yield a row for each move of a mixture, from the scores of all chains."""
        if not self.is_mixture or not tables:
            return
        totals = np.sum(tables, axis=0)
        for leaf in self._leaves(ROOT):
            yield {
                "name": name_of(self._nodes[leaf].perturbation),
                "weight": float(np.mean([self._chance(leaf, scores) for scores in tables])),
                "proposed": int(totals[leaf, PROPOSED]),
                "accepted": int(totals[leaf, ACCEPTED]),
                "improved": int(totals[leaf, IMPROVED]),
            }

    def _children_of(self, node: int) -> range:
        first, count = self.links[node, [FIRST_CHILD, CHILDREN]]
        return range(first, first + count)

    def _leaves(self, node: int) -> Iterator[int]:
        if not self._children_of(node):
            yield node
        for child in self._children_of(node):
            yield from self._leaves(child)

    def _chance(self, node: int, scores: _Floats) -> float:
        """Return the probability that the next step goes through a node."""
        if node == ROOT:
            return 1.0
        parent = self._nodes[node].parent
        share = scores[node, WEIGHT] / scores[self._children_of(parent), WEIGHT].sum()
        return float(share * self._chance(parent, scores))


@inline
def choose(links: _Integers, scores: _Floats, rng: np.random.Generator) -> int:
    """Draw a leaf, with one draw at each mixture on the way down."""
    node = ROOT
    while links[node, CHILDREN]:
        first = links[node, FIRST_CHILD]
        last = first + links[node, CHILDREN] - 1
        total = 0.0
        for child in range(first, last + 1):
            total += scores[child, WEIGHT]
        drawn = total * rng.random()
        node = first
        while node < last and drawn >= scores[node, WEIGHT]:
            drawn -= scores[node, WEIGHT]
            node += 1
    return node


@inline
def credit(
    links: _Integers,
    rules: _Floats,
    scores: _Floats,
    leaf: int,
    is_accepted: bool,
    rise: float,
    is_best: bool,
) -> None:
    """Count a step for its move, and draw the weights on the way to it towards what it earned."""
    earned = _NOTHING
    scores[leaf, PROPOSED] += 1
    if is_accepted:
        scores[leaf, ACCEPTED] += 1
        if rise < 0:
            scores[leaf, IMPROVED] += 1
            earned = _NEW_BEST if is_best else _DOWNHILL
        elif rise > 0:
            earned = _UPHILL
    node = leaf
    while node != ROOT:
        aim = earned * rules[node, GIVEN_WEIGHT]
        scores[node, WEIGHT] += rules[node, RATE] * (aim - scores[node, WEIGHT])
        node = links[node, PARENT]


def _children(perturbation: Perturbation, number: int) -> list[_Node]:
    with blaming(perturbation):
        moves = list(power(perturbation, "weighted_moves", or_default=True)())
        rate = float(power(perturbation, "adaptation_rate", or_default=True)()) if moves else 0.0
        children = [_Node(move, number, float(weight), rate) for move, weight in moves]
    weights = [child.weight for child in children]
    if children and not (min(weights) >= 0 and 0 < sum(weights) < math.inf and 0 <= rate <= 1):
        raise fault(perturbation, "must give weights from 0, not all 0, and a rate from 0 to 1")
    return children


def _kernel_of(perturbation: Perturbation, callouts: Callouts, order: int) -> PerturbationKernel:
    with blaming(perturbation):
        kernel: PerturbationKernel | None = power(perturbation, "kernel", or_default=True)()
    if kernel is not None and is_jitted(kernel.function):
        return checked_kernel(perturbation, kernel, [order - 1, 1])
    # Nothing says how many cells a Python proposal adds, so it gets room for any NSG.
    return callouts.perturbation_kernel(_calling(perturbation, kernel), growth=order)


def _calling(perturbation: Perturbation, kernel: PerturbationKernel | None) -> Proposer:
    function = kernel or perturbation.propose

    def propose(cells: list[int], rng: np.random.Generator) -> Sequence[int]:
        try:
            proposal = function(trusted_nsg(cells, 0), rng)
        except Exception as error:
            raise failure(perturbation, error) from error
        if not isinstance(proposal, NSG) or proposal.isolated:
            raise _bad_proposal(perturbation)
        return proposal.cells

    return propose


def _bad_proposal(perturbation: Perturbation) -> PluginError:
    complaint = "must propose a connected NSG with as many vertices as the one it is given"
    return fault(perturbation, complaint, perturbation.propose)
