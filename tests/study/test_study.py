import csv
import json
import os
import pickle
import signal
import subprocess
from contextlib import ExitStack
from pathlib import Path

import networkx as nx
import psutil
import pytest
from typer.testing import CliRunner

import nsgkit
from nsgkit import ConfigError, Result, Study
from nsgkit.cli import app
from nsgkit.study import sources
from tests.processes import started, wait_for

SHORT = {"schedule": {"name": "geometric", "steps": 300}}

PLUGIN = """
import os, time
import attrs, nsgkit
from nsgkit.kernels import jit

@jit
def fewest_cells(cells, limit, data, work):
    return len(cells) + abs(cells[0] - data[0]) if len(cells) else 0.0

@attrs.frozen
class Compiled(nsgkit.Distance):
    name = "compiled"
    first: int = nsgkit.options.integer(3)
    def bind(self, graph):
        return nsgkit.DistanceKernel(fewest_cells, [self.first])

class Slow(nsgkit.Distance):
    name = "slow"
    def bind(self, graph):
        return lambda nsg: time.sleep(0.001) or abs(nsg.n_edges - graph.n_edges)

class Crash(nsgkit.Distance):
    name = "crash"
    def bind(self, graph):
        os._exit(1)

@nsgkit.hookimpl
def nsgkit_distances():
    return [Compiled, Slow, Crash]
"""

STUDY = """
graphs = ["ring.edges", "karate"]
distances = ["slow", "walk", "compiled"]
perturbations = ["hamming", "move"]
seeds = [0, 1]
[annealer]
schedule = { name = "geometric", steps = 300 }
"""


@pytest.fixture(autouse=True)
def _files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_files(tmp_path)


def write_files(folder):
    nx.write_edgelist(nx.cycle_graph(40), folder / "ring.edges", data=False)
    (folder / "mine.py").write_text(PLUGIN)
    (folder / "study.toml").write_text(STUDY)


def summary(directory):
    with Path(directory, "summary.csv").open(newline="", encoding="utf-8") as stream:
        return list(csv.DictReader(stream))


def contents(directory):
    """Everything in a study's directory but the timings."""
    found = {}
    for file in Path(directory).rglob("*.*"):
        text = file.read_text(encoding="utf-8")
        found[file.name] = json.loads(text) | {"seconds": 0} if file.suffix == ".json" else text
    return found


def saved(directory):
    return {file: file.stat().st_mtime_ns for file in Path(directory).glob("runs/*.json")}


def command(*flags):
    return ["study", "study.toml", "--plugin", "mine.py", "-o", "out", *flags]


@pytest.fixture(scope="module")
def one_job(tmp_path_factory):
    folder = tmp_path_factory.mktemp("one-job")
    write_files(folder)
    with nsgkit.Registry().activate() as registry:
        registry.load_file(folder / "mine.py")
        assert len(Study.from_config(folder / "study.toml").run(folder / "out")) == 24
    return contents(folder / "out")


def test_every_combination_runs_as_the_annealer_would():
    config = {"distances": ["walk", "degree"], "perturbations": ["edge", "move"], "seeds": [3, 4]}
    runs = Study(graphs=["*.edges", "ring.edges", "g14"], annealer=SHORT, **config).run("out")
    assert len(runs) == len(saved("out")) == 16
    for run, row in zip(runs, summary("out"), strict=True):
        graph = nsgkit.read_graph(run.graph) if "." in run.graph else nsgkit.example_graph("g14")
        annealer = nsgkit.Annealer(distance=run.distance, perturbation=run.perturbation, **SHORT)
        alone = annealer.run(graph, run.seed)
        assert (json.loads(row["cells"]), float(row["value"])) == ([*alone.nsg.cells], run.value)
        assert Result.load(Path("out", row["file"])).indices == alone.indices


def test_the_tables_mark_the_best_and_keep_text_as_text():
    graph = nsgkit.Graph.from_edges(nsgkit.example_graph("g12").edges(), name="=<b>|*")
    plan = {"distances": ["walk", "spectral"], "indices": ["randic", "szeged"]}
    Study(graphs=[graph], annealer={"exhaustive": 12}, **plan).run("out")
    assert summary("out")[0]["graph"] == "'=<b>|*"
    assert Path("out/tables.md").read_text().splitlines()[-3:] == [
        r"| =&lt;b&gt;\|\* | original | 13 | 4.98196 | 200 |",
        r"| =&lt;b&gt;\|\* | walk | 28 | 5.00972 \* | 186 \* |",
        r"| =&lt;b&gt;\|\* | spectral | 15 \* | 4.08693 | 121 |",
    ]


def test_shared_work_is_done_once(monkeypatch):
    calls = []

    class Counted(nsgkit.Distance):
        def bind(self, graph):
            calls.append("bind")
            return lambda nsg: nsg.n_edges

    class Size(nsgkit.Index):
        def of_graph(self, graph):
            calls.append("index")
            return 1

        def of_nsg(self, nsg):
            return 1

    monkeypatch.setattr(
        sources, "read_graph", lambda p: calls.append("read") or nsgkit.read_graph(p)
    )
    plan = {"perturbations": ["edge", "move"], "seeds": range(3), "annealer": SHORT}
    Study(graphs=["ring.edges"], distances=[Counted()], indices=[Size()], **plan).run("out")
    assert sorted(calls) == ["bind", "index", "read"]


def test_only_what_changed_is_redone_and_nothing_is_lost():
    def redone(**changes):
        plan = {"graphs": ["ring.edges", "g12"], "annealer": SHORT} | changes
        return [run.graph for run in Study(**plan).run("out") if not run.resumed]

    assert redone() == ["ring.edges", "g12"]
    assert redone() == redone(annealer=SHORT | {"threads": 2}) == []
    assert redone(annealer=SHORT | {"polish": True}) == ["ring.edges", "g12"]
    assert len(list(Path("out/superseded").iterdir())) == len(saved("out")) == 2
    assert redone() == []
    Path("ring.edges").write_text("0 1\n1 2\n")
    assert redone() == ["ring.edges"]
    next(Path("out/runs").glob("g12*")).write_text("{")
    assert redone() == ["g12"]


def test_failures_are_recorded_and_the_rest_go_on():
    Path("bad.gml").write_text("graph [ node [")
    plan = STUDY.replace('"ring.edges"', '"bad.gml", "none*"').replace('"slow", "walk"', '"crash"')
    plan = plan.replace(', "move"', "").replace("[0, 1]", "[0]").replace("compiled", "slow")
    Path("study.toml").write_text(plan)
    outcome = CliRunner().invoke(app, command("--jobs", "2"), catch_exceptions=False)
    assert outcome.exit_code == 1
    assert [row["status"] for row in summary("out")] == ["failed"] * 5 + ["ok"]
    assert "bad.gml" in summary("out")[0]["error"]
    assert "process died" in summary("out")[4]["error"]


def test_killed_midway_it_resumes_to_the_same_results(one_job):
    with started("-m", "nsgkit", *command("--jobs", "2")) as process:
        wait_for(lambda: len(saved("out")) >= 3)
        workers = psutil.Process(process.pid).children(recursive=True)
    before = saved("out")
    assert len(before) < 24
    wait_for(lambda: not any(w.is_running() and w.status() != "zombie" for w in workers))
    assert CliRunner().invoke(app, command("--jobs", "2"), catch_exceptions=False).exit_code == 0
    assert before.items() <= saved("out").items()
    assert contents("out") == one_job


@pytest.mark.skipif(os.name != "posix", reason="needs signals")
@pytest.mark.parametrize("caller", ["command", "script"])
def test_sigterm_to_the_group_keeps_the_summary_and_a_second_study_is_refused(caller):
    script = "import nsgkit as n; n.current_registry().load_file('mine.py')\n"
    script += "n.Study.from_config('study.toml').run('out'); open('went-on', 'w')"
    arguments = ["-c", script] if caller == "script" else ["-m", "nsgkit", *command("--jobs", "2")]
    Path("study.toml").write_text(STUDY.replace("[0, 1]", str([*range(50)])))
    with started(*arguments, start_new_session=True) as process:
        wait_for(lambda: saved("out"))
        with pytest.raises(ConfigError, match="Another study is running in out"):
            Study(graphs=["g12"]).run("out")
        assert not Path("out/summary.csv").exists()
        process.terminate()  # As `timeout` does.
        os.killpg(process.pid, signal.SIGTERM)
        assert process.wait(timeout=120) == 143
    assert {row["error"][:12] for row in summary("out")} == {"", "Not finished"}
    assert not Path("went-on").exists()
    assert sorted(os.listdir("out")) == ["runs", "summary.csv", "tables.md"]  # noqa: PTH208


@pytest.mark.parametrize(
    ("ending", "raised"), [(signal.SIGINT, KeyboardInterrupt), (signal.SIGTERM, SystemExit)]
)
def test_a_signal_just_after_a_save_leaves_that_run_in_the_summary(monkeypatch, ending, raised):
    usual = nsgkit.Result.save

    def save_and_signal(result, path):
        usual(result, path)
        signal.raise_signal(ending)

    monkeypatch.setattr(nsgkit.Result, "save", save_and_signal)
    with pytest.raises(raised):
        Study(graphs=["g12"], seeds=[0, 1], annealer=SHORT, indices=[]).run("out")
    assert [row["status"] for row in summary("out")] == ["ok", "failed"]
    assert len(saved("out")) == 1


def test_a_study_of_graphs_can_be_pickled():
    study = Study(graphs=[nx.path_graph(5), "g12", "ring.edges"], annealer=SHORT, indices=[])
    assert [run.nsg for run in pickle.loads(pickle.dumps(study)).run("copy")] == [
        run.nsg for run in study.run("out")
    ]


def test_a_graph_can_come_with_reading_options():
    edges = [("a", "b", 1), ("b", "c", 5), ("c", "d", 5)]
    nx.write_gml(nx.Graph((u, v, {"weight": weight}) for u, v, weight in edges), "w.gml")
    graphs = ["w.gml", {"path": "w.*", "weight": "weight", "min_weight": 2}]
    runs = Study(graphs=graphs, annealer=SHORT, indices=[]).run("out")
    assert [(run.graph, run.network.n_edges) for run in runs] == [("w.gml", 3), ("w.gml-2", 2)]


def test_a_study_picks_networks_from_one_table():
    Path("v.csv").write_text(
        "site,g,s,plant\nfen,A,x,p\nfen,A,y,p\nfen,A,y,q\nbog,B,x,p\nbog,B,x,q\n"
    )
    ends = {"path": "v.csv", "columns": [["g", "s"], "plant"]}
    graphs = [ends | {"where": {"site": "fen"}}, ends | {"drop": ["A y"]}]
    runs = Study(graphs=graphs, annealer=SHORT, indices=[]).run("out")
    assert [(run.network.n_vertices, run.network.n_edges) for run in runs] == [(4, 3), (4, 3)]


def test_a_dask_cluster_that_loses_a_worker_gives_the_same_results(tmp_path, monkeypatch, one_job):
    from distributed import Client

    # The other worker may try to reach the lost one, by default for half a minute.
    monkeypatch.setenv("DASK_DISTRIBUTED__COMM__TIMEOUTS__CONNECT", "5s")
    elsewhere, contact = tmp_path / "elsewhere", tmp_path / "scheduler.json"
    elsewhere.mkdir()
    options = {"cwd": elsewhere, "stderr": subprocess.DEVNULL}
    local = ["--host", "127.0.0.1", "--dashboard-address", "127.0.0.1:0", "--no-dashboard"]
    local += ["--scheduler-file", contact]
    with ExitStack() as stack:
        stack.enter_context(started("-m", "dask", "scheduler", "--port", "0", *local, **options))
        worker = ["-m", "dask", "worker", "--nthreads", "1", "--no-nanny", *local]
        workers = [stack.enter_context(started(*worker, **options)) for _ in range(2)]
        wait_for(contact.exists)
        with Client(scheduler_file=os.fspath(contact), timeout=120) as client:
            client.wait_for_workers(2, timeout=120)
            address = client.scheduler.address
        study = stack.enter_context(started("-m", "nsgkit", *command("--scheduler", address)))
        wait_for(lambda: len(saved("out")) >= 2)
        for file in ("mine.py", "ring.edges"):  # The workers cannot be reading these.
            Path(file).unlink()
        workers[0].kill()
        assert len(saved("out")) < 24
        assert study.wait(timeout=240) == 0
    assert contents("out") == one_job


@pytest.mark.parametrize(
    ("config", "cause"),
    [
        ({}, "list of graphs"),
        ({"graph": ["g12"]}, "Did you mean 'graphs'"),
        ({"graphs": [{"path": "a", "twomode": True}]}, "Did you mean 'two_mode'"),
        ({"graphs": "g12"}, "must be a list"),
        ({"graphs": ["g12"], "seeds": [0.5]}, "seed must be"),
        ({"graphs": ["g12"], "distances": ["wlak"]}, "Did you mean 'walk'"),
        ({"graphs": ["g12"], "annealer": {"step": 1}}, "Unknown setting"),
        ({"graphs": ["g12"], "distances": ["walk"], "annealer": {"distance": "walk"}}, "both"),
    ],
)
def test_a_bad_study_is_refused_before_it_runs(config, cause):
    with pytest.raises(ConfigError, match=cause):
        Study.from_config(config)


def test_edits_are_proved_and_their_bounds_are_tabled():
    plan = {"graphs": ["g14", "karate"], "distances": ["edits", "degree"], "seeds": [0, 1]}
    settings = {"preset": "default", "connected": False, "effort": 0.05}
    runs = Study(**plan, indices=[], annealer=settings).run("out")
    for run, row in zip(runs, summary("out"), strict=True):
        graph = nsgkit.example_graph(run.graph)
        alone = nsgkit.Annealer(distance=run.distance, **settings).run(graph, run.seed)
        assert (run.value, run.lower_bound) == (alone.distance, alone.lower_bound)
        assert row["lower_bound"] == ("" if alone.lower_bound is None else str(alone.lower_bound))
        assert (Result.load(run.path).assignment.cells == alone.assignment.cells).all()
    assert "| Cells | Lower bound |" in Path("out/tables.md").read_text()
    proving = {"distances": ["edits"], "annealer": settings | {"prove": True}}
    (run,) = Study(graphs=["karate"], indices=[], **proving).run("proved")
    assert (run.optimal, run.lower_bound) == (True, run.value)
