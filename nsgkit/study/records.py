"""What a study remembers of each run."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import attrs

from nsgkit.graphs.nsg import NSG
from nsgkit.results import Comparison, Network, Result
from nsgkit.support.pickles import backfilled


@backfilled
@attrs.frozen
class Run:
    """One combination in a study, and how it ended.

    Attributes:
        graph: The graph, as the study names it.
        distance: The distance's name.
        perturbation: The perturbation's name.
        seed: The seed.
        path: The result file, for `Result.load`. None if the run failed, as are the next three.
        network: The graph's name, size and fingerprint.
        nsg: The closest NSG found.
        value: Its distance.
        indices: Each index, on the network and on the NSG.
        error: Why the run failed, if it did.
        resumed: Whether the result was there already.
        lower_bound: No NSG is closer than this, if the distance can tell.
        optimal: Whether it is proved that none is closer than `nsg`.
        stopped: What ended the search early, such as "target", if anything did.
        unused: The settings, such as "perturbation", that this search had no use for.

    Examples:
        >>> import tempfile
        >>> study = nsgkit.Study(graphs=["g12"], annealer={"preset": "default"}, indices=[])
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     (run,) = study.run(folder)
        >>> run.distance, run.optimal, run.error
        ('spectral', True, None)
    """

    graph: str
    distance: str
    perturbation: str
    seed: int
    path: Path | None = None
    network: Network | None = None
    nsg: NSG | None = None
    value: float | None = None
    indices: Mapping[str, Comparison] = attrs.field(factory=dict, repr=False)
    error: str | None = None
    resumed: bool = False
    lower_bound: float | None = attrs.field(default=None, kw_only=True)
    optimal: bool = attrs.field(default=False, kw_only=True)
    stopped: str | None = attrs.field(default=None, kw_only=True)
    unused: tuple[str, ...] = attrs.field(default=(), kw_only=True)


def finished(run: Run, result: Result, path: Path, resumed: bool) -> Run:
    """Fill in a run from its result."""
    return attrs.evolve(
        run,
        path=path,
        network=result.network,
        nsg=result.nsg,
        value=result.distance,
        indices=result.indices,
        error=None,
        resumed=resumed,
        lower_bound=result.lower_bound,
        optimal=result.optimal,
        stopped=result.stopped,
        unused=result.unused,
    )


def skipped(
    indices: Mapping[str, Comparison], sides: Sequence[str] = ("network", "nsg")
) -> tuple[str, ...]:
    """Name the indices that have no value on one of these sides."""
    return tuple(
        name
        for name, pair in indices.items()
        if any(getattr(pair, side).kind == "skipped" for side in sides)
    )
