"""What a study is made of."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from nsgkit.annealing.config import read_config, with_start_from
from nsgkit.options import check_integer
from nsgkit.runtime import exit_on_sigterm, note
from nsgkit.strategies import Index
from nsgkit.strategies.registry import current_registry, default_indices
from nsgkit.study.executors import executor_for
from nsgkit.study.records import Run
from nsgkit.study.runner import Runner
from nsgkit.study.setups import combined
from nsgkit.study.sources import find_graphs
from nsgkit.study.store import open_store
from nsgkit.study.tables import write_tables
from nsgkit.support.errors import ConfigError, unknown_name
from nsgkit.support.files import PathLike
from nsgkit.support.words import counted, listed

_KEYS = ("graphs", "distances", "perturbations", "seeds", "indices", "annealer")
_MOST_JOBS = 4096  # More is a slip of the finger, which would start as many processes.


class Study:
    """Every combination of some graphs, distances, perturbations and seeds.

    Args:
        graphs: Paths, glob patterns, example names, or graphs. A mapping of a `path` and the
            options of `read_graph` says how to read a file.
        distances: Distances, as an `Annealer` takes them; by default, the annealer's own.
        perturbations: Likewise.
        seeds: One run is made with each; by default, with the annealer's seed, or else with 0.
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

    _chosen: Sequence[str] = ()  # The settings that the user gave. An old pickle lacks them.

    def __init__(
        self,
        *,
        graphs: Iterable[Any],
        distances: Iterable[Any] | None = None,
        perturbations: Iterable[Any] | None = None,
        seeds: Iterable[int] | None = None,
        indices: Iterable[Any] | None = None,
        annealer: Mapping[str, Any] | None = None,
        folder: PathLike = ".",
    ) -> None:
        if not isinstance(annealer, Mapping | None):
            raise ConfigError(f"annealer must be a table of settings, not {annealer!r}.")
        shared = with_start_from(Path(folder), annealer or {})
        self._graphs = find_graphs(_as_list("graphs", graphs), Path(folder))
        self._seeds = _seeds(seeds, shared.pop("seed", None))
        self._setups = combined(
            shared,
            None if distances is None else _as_list("distances", distances),
            None if perturbations is None else _as_list("perturbations", perturbations),
        )
        names = default_indices() if indices is None else _as_list("indices", indices, least=0)
        self._indices = [current_registry().create(Index, name) for name in names]
        self._chosen = list(shared) if perturbations is None else ["perturbation", *shared]

    @classmethod
    def from_config(cls, source: PathLike | Mapping[str, Any]) -> Study:
        """Take the arguments from a mapping or a file. A file's paths start from its folder.

        Examples:
            >>> study = nsgkit.Study.from_config({"graphs": ["karate"], "seeds": [0, 1]})
        """
        config = read_config(source)
        for key in config:
            if key not in _KEYS:
                raise unknown_name("study key", key, _KEYS)
        config.setdefault("graphs", [])  # So that the error asks for them.
        folder = Path() if isinstance(source, Mapping) else Path(source).parent
        return cls(**config, folder=folder)

    def run(self, directory: PathLike, *, jobs: int = 1, client: Any = None) -> list[Run]:
        """Do the runs that `directory` does not hold yet, write the tables, and return all runs.

        A run that fails is recorded with its error, and the rest go on. Ctrl-C and SIGTERM write
        the tables first. A directory in which another study is running is refused.

        Args:
            directory: Where the results go.
            jobs: How many runs to do at once, each on one local core.
            client: A `dask.distributed.Client`, to run on its cluster instead.
        """
        jobs = check_integer("jobs", jobs, most=_MOST_JOBS)
        with (
            exit_on_sigterm(),
            executor_for(jobs, client) as executor,
            open_store(Path(directory)) as store,
        ):
            write = partial(write_tables, store.directory, setups=self._setups, chosen=self._chosen)
            runner = Runner(store, executor, self._setups, self._seeds, self._indices, write)
            runs = runner.run(self._graphs)
        _note_unused(runs, self._chosen)
        return runs


def _as_list(key: str, values: Any, least: int = 1) -> list[Any]:
    if isinstance(values, str | Mapping) or not isinstance(values, Iterable):
        raise ConfigError(f"{key} must be a list, not {values!r}. Put it in square brackets.")
    items = list(values)
    if len(items) < least:
        raise ConfigError(f"A study needs a list of {key} with at least one entry.")
    return items


def _seeds(given: Iterable[int] | None, of_annealer: Any) -> list[int]:
    if given is None:
        given = [0 if of_annealer is None else of_annealer]
    elif of_annealer is not None:
        raise ConfigError("Give the seed in the list seeds or in annealer, not in both.")
    checked = [check_integer("A seed", seed, least=0) for seed in _as_list("seeds", given)]
    return list(dict.fromkeys(checked))


def _note_unused(runs: Sequence[Run], chosen: Sequence[str]) -> None:
    affected = [run for run in runs if set(run.unused) & set(chosen)]
    if not affected:
        return
    names = [f"the {name}" for name in chosen if any(name in run.unused for run in affected)]
    note(
        f"{len(affected):,} of {counted(len(runs), 'run')} did not use {listed(names, 'or')}. "
        "The summary's column 'unused' says which, and the notes in their files say why."
    )
