"""The result of a search for nested modules."""

from __future__ import annotations

import csv
from typing import Any

import attrs

from nsgkit.modular import storage, text
from nsgkit.modular.record import Record
from nsgkit.results.assignment import cell_kind
from nsgkit.results.display import as_lines
from nsgkit.results.document import read_json
from nsgkit.results.edit_list import write_edit_list
from nsgkit.support.files import PathLike, write_atomically
from nsgkit.support.spreadsheets import spreadsheet_text
from nsgkit.support.words import counted


@attrs.frozen(kw_only=True, eq=False, repr=False, slots=False)
class Modules(Record):
    """The nested modules that a search found, and what it takes to judge and repeat the search.

    Together the modules are a *model* of the network, which `compute_indices` accepts.

    Attributes:
        ids: The network's vertex ids.
        labels: Their labels.
        removal_cost: What a removal cost, where an addition cost 1.
        lower_bound: No model costs less. With a `removal_cost` of 1, none needs fewer edits.
        optimal: Whether the bound meets the cost, which proves that no model is better.
        null_test: The cost against that of a null model's samples, with its `p`, `mean`, `sd`,
            `z` and `samples`. None unless samples were drawn.
        notes: What to know before relying on the modules.
        config: The settings, as keywords for `modules`.
        seed: The seed, given or drawn.
        has_start: Whether the search was given a `start`, which a repeat then needs too.
        timeline: The history of the winning chain.
        steps: The steps taken by all chains. Each moves one vertex.
        stopped: None, or why the work ended early, as for a `Result`.
        seconds: How long it all took.
        network: The network's name, size and fingerprint.
        versions: The versions of nsgkit and of what it ran on.
        arguments: The command-line arguments that read the network and loaded plugins, if any.
        graph: The network itself. None in a loaded result.

    Examples:
        >>> found = nsgkit.modules(nsgkit.example_graph("g14"), seed=0)
        >>> found.edits, found.optimal
        (2, True)
        >>> found.to_graph().n_components == found.n_modules + found.n_alone
        True
    """

    def to_dict(self) -> dict[str, Any]:
        """Return what `nsgkit modules --json` prints: the file without its lists of vertices.

        This computes `indices`, unless they were chosen with `compare`.
        """
        return storage.summary(self)

    def save(self, path: PathLike) -> None:
        """Write the result as JSON, atomically. The file holds everything but `graph`."""
        storage.save(self, path)

    @classmethod
    def load(cls, path: PathLike) -> Modules:
        """Read saved modules. This needs no network and no plugin, and loads no code."""
        return cls(**storage.fields_of(read_json(path, storage.KIND), path))

    def write_members(self, path: PathLike) -> None:
        """Write as CSV a row for each vertex: its id, label, module and degree in the model.

        Then come its cell in the module's NSG and the cell's kind or, with two modes, its side.
        """
        model = self.model
        columns = {
            "id": list(map(spreadsheet_text, self.ids)),
            "label": list(map(spreadsheet_text, self.labels)),
            "module": model.membership.tolist(),
            "model_degree": model.degrees.tolist(),
        }
        if model.sides is None:
            columns["cell"] = model.cells().tolist()
            columns["kind"] = list(map(cell_kind, columns["cell"]))
        else:
            columns["side"] = ["column" if side else "row" for side in model.sides.tolist()]
        with write_atomically(path) as stream:
            table = csv.writer(stream)
            table.writerow(columns)
            table.writerows(zip(*columns.values(), strict=True))

    def write_edits(self, path: PathLike) -> None:
        """Write as CSV each edge to remove or add, with the modules of its two ends.

        With two modes, the row comes first.
        """
        edits = {"remove": self.fates.removed, "add": self.fates.added}
        write_edit_list(
            self.require_graph(),
            ((edit, pairs[:, 0].tolist(), pairs[:, 1].tolist()) for edit, pairs in edits.items()),
            path,
            sides=() if self.model.sides is None else self.model.sides.tolist(),
            more={"_module": self.membership.tolist()},
        )

    def __repr__(self) -> str:
        size = counted(self.n_modules, "module")
        return f"<Modules: {size}, {counted(self.edits, 'edit')}>"

    def __str__(self) -> str:
        return "\n".join([*as_lines(text.facts(self)), *(f"Note: {note}" for note in self.notes)])

    def _repr_html_(self) -> str:
        from nsgkit.report.modules import notebook_view

        return notebook_view(self)
