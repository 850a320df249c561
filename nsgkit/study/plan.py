"""What a study is made of."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from itertools import product
from pathlib import Path
from typing import Any

from nsgkit.annealing.annealer import Annealer
from nsgkit.annealing.config import read_config
from nsgkit.options import check_integer
from nsgkit.runtime import exit_on_sigterm
from nsgkit.strategies import Index
from nsgkit.strategies.base import name_of
from nsgkit.strategies.registry import current_registry, default_indices
from nsgkit.study.executors import executor_for
from nsgkit.study.records import Run
from nsgkit.study.runner import Runner, Setup
from nsgkit.study.sources import distinct, find_graphs
from nsgkit.study.store import open_store
from nsgkit.support.errors import ConfigError, unknown_name
from nsgkit.support.files import PathLike

_KEYS = ("graphs", "distances", "perturbations", "seeds", "indices", "annealer")


class Study:
    """Every combination of some graphs, distances, perturbations and seeds.

    Args:
        graphs: Paths, glob patterns, example names, or graphs. A mapping of a `path` and the
            options of `read_graph` says how to read a file.
        distances: Distances, as an `Annealer` takes them; by default, the annealer's own.
        perturbations: Likewise.
        seeds: One run is made with each.
        indices: The indices to compare; by default, the default set.
        annealer: The settings that all runs share.
        folder: What relative paths start from.

    Examples:
        >>> import tempfile
        >>> study = nsgkit.Study(graphs=["g12", "g14"], annealer={"preset": "default"}, indices=[])
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     runs = study.run(folder)
        >>> [(run.graph, run.nsg.n_vertices) for run in runs]
        [('g12', 12), ('g14', 14)]
    """

    def __init__(
        self,
        *,
        graphs: Iterable[Any],
        distances: Iterable[Any] | None = None,
        perturbations: Iterable[Any] | None = None,
        seeds: Iterable[int] = (0,),
        indices: Iterable[Any] | None = None,
        annealer: Mapping[str, Any] | None = None,
        folder: PathLike = ".",
    ) -> None:
        if not isinstance(annealer, Mapping | None):
            raise ConfigError(f"annealer must be a table of settings, not {annealer!r}.")
        self._graphs = find_graphs(_listed("graphs", graphs), Path(folder))
        numbers = (check_integer("A seed", seed, least=0) for seed in _listed("seeds", seeds))
        self._seeds = list(dict.fromkeys(numbers))
        self._setups = _setups(dict(annealer or {}), distances, perturbations)
        registry = current_registry()
        names = default_indices() if indices is None else _listed("indices", indices, 0)
        self._indices = [registry.create(Index, name) for name in names]

    @classmethod
    def from_config(cls, source: PathLike | Mapping[str, Any]) -> Study:
        """Take the arguments from a mapping or a file. A file's paths start from its folder."""
        config = read_config(source)
        for key in config:
            if key not in _KEYS:
                raise unknown_name("study key", key, _KEYS)
        folder = Path() if isinstance(source, Mapping) else Path(source).parent
        return cls(**{"graphs": [], **config}, folder=folder)

    def run(self, directory: PathLike, *, jobs: int = 1, client: Any = None) -> list[Run]:
        """Do the runs that `directory` does not hold yet, write the tables, and return all runs.

        A run that fails is recorded with its error, and the rest go on. Ctrl-C and SIGTERM write
        the tables first. A directory in which another study is running is refused.

        Args:
            directory: Where the results go.
            jobs: How many runs to do at once, each on one local core.
            client: A `dask.distributed.Client`, to run on its cluster instead.
        """
        jobs = check_integer("jobs", jobs, most=4096)
        with (
            exit_on_sigterm(),
            executor_for(jobs, client) as executor,
            open_store(Path(directory)) as store,
        ):
            runner = Runner(store, executor, self._setups, self._seeds, self._indices)
            return runner.run(self._graphs)


def _listed(key: str, values: Any, least: int = 1) -> list[Any]:
    if isinstance(values, str | Mapping) or not isinstance(values, Iterable):
        raise ConfigError(f"{key} must be a list, not {values!r}. Put it in square brackets.")
    items = list(values)
    if len(items) < least:
        raise ConfigError(f"A study needs a list of {key} with at least one entry.")
    return items


def _setups(shared: dict[str, Any], distances: Any, perturbations: Any) -> list[Setup]:
    """Make every annealer now, so that a bad name or option is found before any run."""
    base, axes = Annealer(**shared), []
    for key, specs in (("distance", distances), ("perturbation", perturbations)):
        if specs is not None and key in shared:
            raise ConfigError(f"Give the {key} in the list {key}s or in annealer, not in both.")
        listed = [getattr(base, key)] if specs is None else _listed(f"{key}s", specs)
        strategies = [getattr(Annealer(**{key: spec}), key) for spec in listed]
        axes.append(list(zip(distinct(map(name_of, strategies)), strategies, strict=True)))
    setups = []
    for (distance_name, distance), (perturbation_name, perturbation) in product(*axes):
        annealer = Annealer(**shared | {"distance": distance, "perturbation": perturbation})
        setups.append(Setup(distance_name, perturbation_name, annealer))
    return setups
