"""The result of a fit."""

from __future__ import annotations

from typing import Any

import attrs

from nsgkit.results import display, storage
from nsgkit.results.document import read_json
from nsgkit.results.edit_list import edits_of, write_edit_list
from nsgkit.results.notebook import notebook_html
from nsgkit.results.portrait import portray
from nsgkit.results.record import Record
from nsgkit.support.files import PathLike
from nsgkit.support.former import moved_from
from nsgkit.support.pickles import backfilled

__getattr__ = moved_from(__name__)


@backfilled
@attrs.frozen(kw_only=True, eq=False, repr=False, slots=False)
class Result(Record):
    """The closest NSG that a search found, and what it takes to judge and repeat the search.

    Attributes:
        nsg: The NSG.
        distance: Its distance from the network.
        yardsticks: The distances of the "edgeless" graph and the "star", for comparison.
        lower_bound: No NSG is closer than this. None for a distance that has no bound.
        optimal: Whether it is proved that none is closer: by a bound, a closed form or enumeration.
        notes: What to know before relying on the fit, such as anything that was truncated.
        config: The annealer's settings, for `Annealer.from_config`.
        seed: The seed, given or drawn.
        timeline: The history of the winning chain. Empty if there was no annealing.
        steps: The steps taken by all chains.
        stopped: None, or why the search ended early: "time_limit", "target", "patience",
            "callback" or "interrupted".
        moves: For each move of a mixture, a dict of its `name`, its final `weight`, and how many
            steps it `proposed`, had `accepted` and `improved`.
        terms: For each term of a sum, a dict of its `name`, `weight`, `scale` and `distance`.
        unused: The settings, such as "schedule", that this search had no use for.
        compiled: Whether the loop ran compiled.
        seconds: How long the run took.
        network: The network's name, size and fingerprint.
        versions: The versions of nsgkit and of what it ran on.
        arguments: The command-line arguments that read the network and loaded plugins, if any.
        graph: The network itself. None in a loaded result.

    Examples:
        >>> result = nsgkit.fit(nsgkit.example_graph("g12"), "walk", seed=0)
        >>> result.nsg, result.optimal
        (NSG([1, 2, 1, 1, 5, 2]), True)
        >>> result.compare(["wiener"]).indices["wiener"].nsg.value
        104
    """

    def brief(self) -> Result:
        """Return this result without what is slow on a large network: indices and the spectrum.

        It saves in about the time that it takes to read the network.
        """
        portrait = portray(self._require_graph(), self.assignment, spectrum=False)
        return self._with(indices={}, portrait=portrait)

    def to_dict(self) -> dict[str, Any]:
        """Return what `nsgkit fit --json` prints: the result file without its long lists.

        This computes `indices`, unless they were chosen with `compare` or dropped with `brief`.

        Examples:
            >>> result = nsgkit.fit(nsgkit.example_graph("g12"), "walk", seed=0)
            >>> result.brief().to_dict()["edges"]
            {'kept': 13, 'added': 15, 'removed': 0}
        """
        return storage.summary(self)

    def save(self, path: PathLike) -> None:
        """Write the result as JSON, atomically. The file holds everything but `graph`."""
        storage.save(self, path)

    def write_edits(self, path: PathLike) -> None:
        """Write as CSV each edge to add to the network or remove from it, to make the NSG."""
        graph = self._require_graph()
        write_edit_list(graph, edits_of(graph, self.assignment), path)

    @classmethod
    def load(cls, path: PathLike) -> Result:
        """Read a saved result. This needs no plugin, and loads no code."""
        return cls(**storage.fields_of(read_json(path, storage.KIND), path))

    def __repr__(self) -> str:
        name = self.config["distance"]["name"]
        return f"<Result: {display.nsg_text(self.nsg)} at {name} distance {self.distance:.6g}>"

    def __str__(self) -> str:
        notes = [f"Note: {note}" for note in self.notes]
        return "\n".join([repr(self), *display.as_lines(display.parts(self)), *notes])

    def _repr_html_(self) -> str:
        table = [display.INDEX_HEADER, *display.index_rows(self)]
        return notebook_html(display.facts(self), table, display.all_notes(self))
