"""Pickle every public value of the installed nsgkit, for `test_pickles.py` to load ever after.

Run it once for each release, with that release's Python:

    python tests/released/make_pickles.py tests/data/pickles-0.2.zip

It leaves out the values that the release does not have, and those that it cannot pickle.
"""

import os
import pickle
import sys
import tempfile
import zipfile
from pathlib import Path

import numpy as np

import nsgkit
import nsgkit.eigen
from nsgkit.kernels import jit

ERRORS = ("NSGKitError", "GraphError", "FormatError", "ConfigError", "PluginError", "TooLargeError")
KINDS = (nsgkit.Distance, nsgkit.Perturbation, nsgkit.Schedule, nsgkit.Index)
CELLS = [1, 2, 1, 1, 5, 2]
WEB = [[1, 1, 1, 0], [1, 1, 0, 1], [0, 0, 1, 0], [1, 0, 0, 0]]
STEPS = {"name": "geometric", "steps": 2000}


def g12():
    return nsgkit.example_graph("g12")


def karate():
    return nsgkit.example_graph("karate")


def result():
    return nsgkit.Annealer(distance="walk", schedule=STEPS).run(karate(), seed=0)


def used(value, *attributes):
    """Return a value after it has worked out what it leaves until first use."""
    for attribute in attributes:
        getattr(value, attribute)
    return value


def loaded_result():
    result().save("result.json")
    return nsgkit.Result.load("result.json")


def progress():
    events = []
    nsgkit.Annealer(distance="walk", schedule=STEPS).run(karate(), seed=0, callback=events.append)
    return events[-1]


def study(graph):
    return nsgkit.Study(graphs=[graph], distances=["walk"], annealer={"schedule": STEPS})


def nestedness():
    return nsgkit.nestedness(WEB, two_mode=True, samples=19)


def lanczos():
    run = nsgkit.eigen.Lanczos(karate(), np.ones((34, 1)))
    run.step()
    return run


@jit
def count_cells(cells, limit, data, work):
    return data[0] * len(cells)


@jit
def stay(cells, out, rng, data):
    for k in range(len(cells)):
        out[k] = cells[k]
    return len(cells)


@jit
def count_edges(nsg, data, work):
    return nsg.n_edges


def squared_randic():
    return nsgkit.current_registry().create(nsgkit.Index, {"name": "general_randic", "alpha": 2})


def makers():
    """Map a name for each value to a function that makes it."""
    found = {
        "graph": karate,
        "graph-of-edges": lambda: nsgkit.Graph.from_edges([(0, 1), (1, 2)], labels="abc"),
        "graph-two-mode": lambda: nestedness().graph,
        "nsg": lambda: nsgkit.NSG(CELLS, 2),
        "annealer": lambda: nsgkit.Annealer(distance="walk", schedule=STEPS),
        "annealer-default": lambda: nsgkit.Annealer(preset="default", distance="walk"),
        "annealer-with-options": lambda: nsgkit.Annealer(
            distance={"name": "indices", "indices": ["wiener", "randic"], "weights": [1, 2]},
            perturbation={"name": "move", "merge_weight": 0.5},
            schedule={"name": "auto", "steps": 300},
            start=CELLS,
            restarts=2,
            time_limit=100,
        ),
        "result": result,
        "result-used": lambda: used(result(), "indices", "assignment", "portrait"),
        "result-compared": lambda: result().compare(["wiener", "randic"]),
        "result-loaded": loaded_result,
        "result-enumerated": lambda: nsgkit.fit(g12(), "walk", seed=0),
        "result-edits": lambda: nsgkit.fit(karate(), "edits", seed=0, connected=False),
        "assignment": lambda: result().assignment,
        "comparison": lambda: result().indices["wiener"],
        "timeline": lambda: result().timeline,
        "network": lambda: result().network,
        "portrait": lambda: result().portrait,
        "progress": progress,
        "measurement": lambda: nsgkit.measure_indices(karate(), ["wiener"])["wiener"],
        "estimate": lambda: nsgkit.Estimate(2.0, 1.0, 3.0),
        "extremes": lambda: nsgkit.eigen.extreme_eigenvalues(karate(), 3, 2),
        "lanczos": lanczos,
        "study": lambda: study("karate"),
        "study-of-a-file": lambda: study("star.edges"),
        "study-of-an-object": lambda: study(karate()),
        "run": lambda: study("karate").run("results")[0],
        "run-failed": lambda: study("missing.edges").run("failed")[0],
        "nestedness": nestedness,
        "nestedness-used": lambda: used(nestedness(), "closest", "nested"),
        "nestedness-one-mode": lambda: nsgkit.nestedness(g12(), samples=19),
        "null-test": lambda: nestedness().measures["nodf"],
        "closest": lambda: nestedness().closest,
        "extremum": lambda: nsgkit.extremal("energy", n_vertices=8, seed=0),
        "candidate": lambda: nsgkit.Candidate(nsgkit.NSG(CELLS), 3.0, np.arange(12)),
        "cooling": lambda: nsgkit.Cooling(100, np.zeros_like),
        "landscape": lambda: nsgkit.Landscape(
            start=nsgkit.NSG(CELLS), energy=1.0, compiled=True, sample_changes=np.ones, descend=abs
        ),
        "registry": nsgkit.Registry,
        "kernel-distance": lambda: nsgkit.DistanceKernel(count_cells, [2.0]),
        "kernel-perturbation": lambda: nsgkit.PerturbationKernel(stay),
        "kernel-index": lambda: nsgkit.IndexKernel(count_edges),
        "strategy-Index-general_randic-2": squared_randic,
    }
    for name in ERRORS:
        found[f"error-{name}"] = lambda name=name: getattr(nsgkit, name)("The cause.")
    for kind in KINDS:
        for name, cls in nsgkit.current_registry().classes(kind).items():
            found[f"strategy-{kind.__name__}-{name}"] = cls
    # Classes and functions are pickled as their module and name.
    found["names"] = lambda: {
        name: getattr(nsgkit, name) for name in nsgkit.__all__ if name != "hookimpl"
    }
    return found


def hide_folders():
    """A kernel is pickled with its code and its module's file name, so make these relative."""
    for module in list(sys.modules.values()):
        if module.__name__.startswith(("nsgkit", "__main__")):
            module.__file__ = Path(module.__file__).name
            for value in vars(module).values():
                function = getattr(value, "py_func", None)
                if function:
                    file = Path(function.__code__.co_filename).name
                    function.__code__ = function.__code__.replace(co_filename=file)


def main(target):
    with zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED) as archive:
        with tempfile.TemporaryDirectory() as folder:
            os.chdir(folder)
            Path("star.edges").write_text("0 1\n0 2\n0 3\n", encoding="utf-8")
            values = {}
            for name, make in makers().items():
                try:
                    values[name] = make()
                except (AttributeError, nsgkit.ConfigError) as error:
                    print(f"This release has no {name}: {error}")
        hide_folders()
        for name, value in values.items():
            try:
                archive.writestr(zipfile.ZipInfo(name), pickle.dumps(value), zipfile.ZIP_DEFLATED)
            except (AttributeError, TypeError, pickle.PicklingError) as error:
                print(f"This release cannot pickle {name}: {error}")


if __name__ == "__main__":
    main(Path(sys.argv[1]).absolute())
