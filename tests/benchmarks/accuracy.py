"""How far each stand-in's indices are from those of the real networks' largest components."""

import math
from statistics import median

import nsgkit
from tests import datasets
from tests.benchmarks.harness import header, row

INDICES = ["entropy", "randic", "wiener", "szeged", "co_pi", "log_estrada", "energy"]
INDICES += ["resolvent_energy"]
SETUPS = {
    "spectral": {"distance": "spectral"},
    "spectral, isolated": {"distance": "spectral", "connected": False},
    "walk": {"distance": "walk"},
    "degree": {"distance": "degree"},
    "degree, isolated": {"distance": "degree", "connected": False},
    "edits, isolated": {"distance": "edits", "connected": False},
    "indices": {"distance": "indices"},
}
REMOVAL_COSTS = {"modules": 1, "modules, removals at 2": 2}
EDGES = ["edges kept", "edits"]
BRIEF = {"restarts": 2, "time_limit": 20}


def errors(graph, truth, **settings):
    result = nsgkit.fit(graph, seed=0, **settings)
    found = nsgkit.measure_indices(result.nsg, INDICES)
    relative = {name: found[name].relative_error(truth[name]) for name in INDICES}
    if "restarts" in settings:
        return relative
    edges = result.assignment
    edits = edges.edges_added + edges.edges_removed
    return relative | {
        "edges kept": edges.edges_kept / graph.n_edges,
        "edits": edits / graph.n_edges,
    }


def errors_of_modules(graph, truth, removal_cost):
    modules = nsgkit.modules(graph, removal_cost=removal_cost, seed=0)
    found = nsgkit.measure_indices(modules, INDICES)
    return {name: found[name].relative_error(truth[name]) for name in INDICES} | {
        "edges kept": modules.edges_kept / graph.n_edges,
        "edits": modules.edits / graph.n_edges,
    }


def percent(value):
    return "n/a" if not math.isfinite(value) else f"{100 * value:,.{int(abs(value) < 0.1)}f}%"


if __name__ == "__main__":
    names = [name for name in datasets.expected() if "." in name]
    table = {setup: [] for setup in [*REMOVAL_COSTS, *SETUPS, "indices, that one alone"]}
    for name in names:
        graph = datasets.network(name).largest_component()
        truth = nsgkit.measure_indices(graph, INDICES)
        for setup, removal_cost in REMOVAL_COSTS.items():
            table[setup].append(errors_of_modules(graph, truth, removal_cost))
        for setup, settings in SETUPS.items():
            table[setup].append(errors(graph, truth, **settings))
        alone = {
            index: errors(graph, truth, distance={"name": "indices", "indices": [index]}, **BRIEF)
            for index in INDICES
        }
        table["indices, that one alone"].append(
            {index: alone[index][index] for index in INDICES} | dict.fromkeys(EDGES, math.nan)
        )

    header("Median (worst)", *table)
    for index in [*INDICES, *EDGES]:
        sizes = ([abs(found[index]) for found in table[setup]] for setup in table)
        worst = min if index == "edges kept" else max
        row(
            index,
            *(
                f"{percent(median(each))} ({percent(worst(each))})"
                if all(map(math.isfinite, each))
                else "n/a"
                for each in sizes
            ),
        )
    for setup in ("modules", "spectral", "walk"):
        print()
        shown = [index for index in INDICES[:-1] if math.isfinite(table[setup][0][index])]
        header(setup, *shown)
        for name, found in zip(names, table[setup], strict=True):
            row(name.partition(".")[0], *(percent(found[index]) for index in shown))
