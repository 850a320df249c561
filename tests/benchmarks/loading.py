"""Loading edge lists of 5 million lines, and a stream of small graphs, beside networkx.

Each load runs in a new process, and its time includes the imports and loading cached kernels.
networkx is slow, so it reads only some of the files.
Name some cases to run only those: python -m tests.benchmarks.loading numbers graph6
"""

import sys
import tempfile
from pathlib import Path

import numpy as np

from tests.benchmarks.harness import header, row, run_script

N_VERTICES, N_LINES, N_GRAPHS = 10**6, 5 * 10**6, 10**5

LINES = {"numbers": "{} {}\n", "names": "user{} user{}\n", "weighted-csv": "{},{},0.25\n"}
NSGKIT = "import nsgkit; n_edges = sum(graph.n_edges for graph in nsgkit.read_graphs(path))"
NETWORKX = {
    "numbers": "import networkx as nx; graph = nx.read_edgelist(path, nodetype=int); "
    "n_edges = graph.number_of_edges() - nx.number_of_selfloops(graph)",
    "graph6": "import networkx as nx; n_edges = sum(g.size() for g in nx.read_graph6(path))",
}
SCRIPT = """
import json, logging, time
logging.disable()
path, start = {path!r}, time.perf_counter()
{load}
seconds = time.perf_counter() - start
peak = int(open("/proc/self/status").read().split("VmHWM:")[1].split()[0]) * 1024 / 1e9
print(json.dumps([seconds, peak, n_edges]))
"""


def write_case(case, path):
    rng = np.random.default_rng(0)
    with path.open("w") as file:
        if case == "graph6":
            codes = rng.integers(63, 127, (N_GRAPHS, 6), dtype=np.uint8)
            file.writelines(f"H{graph.tobytes().decode()}\n" for graph in codes)
            return
        for _ in range(N_LINES // 10**5):
            ends = rng.integers(N_VERTICES, size=(2, 10**5)).tolist()
            file.writelines(map(LINES[case].format, *ends))


def best_load(load, path, repeats):
    """Of several runs, the first may have to fill the kernel cache."""
    return min(run_script(SCRIPT.format(path=str(path), load=load)) for _ in range(repeats))


def main(cases):
    header("File", "nsgkit", "networkx")
    for case in cases:
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "graph.txt")
            write_case(case, path)
            runs = [best_load(NSGKIT, path, 2)]
            runs += [best_load(NETWORKX[case], path, 1)] if case in NETWORKX else []
        assert len({n_edges for _, _, n_edges in runs}) == 1
        row(case, *[*(f"{seconds:.3g} s, {peak:.2f} GB" for seconds, peak, _ in runs), ""][:2])


if __name__ == "__main__":
    main(sys.argv[1:] or [*LINES, "graph6"])
