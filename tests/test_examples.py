import json
import shutil
import tempfile
from pathlib import Path

import pytest
from matplotlib import pyplot

from tests.processes import python

EXAMPLES = Path(__file__).parents[1] / "examples"

PRINTED = {
    "custom_setup.py": "with the network's 254 edges",
    "largest_radius.py": "up to n = 79, they tie at 80, and the star wins from 81",
    "networkx_graphs.py": "preferential attachment",
    "own_strategies.py": "at edge_gap distance 0>",
    "paper.py": r"| benzenoid | original | 129 | 7.01123 |",
}


@pytest.mark.parametrize("script", sorted(file.name for file in EXAMPLES.glob("*.py")))
def test_each_script(tmp_path, script):
    assert PRINTED[script] in python(EXAMPLES / script, cwd=tmp_path).stdout


def test_the_notebook(tmp_path, monkeypatch, registry):
    """Its cells run here as plain Python. The site's build runs them in Jupyter."""
    pyplot.switch_backend("agg")
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    namespace = {"__name__": "__main__"}
    for cell in json.loads((EXAMPLES / "tour.ipynb").read_text(encoding="utf-8"))["cells"]:
        if cell["cell_type"] == "code":
            exec("".join(cell["source"]), namespace)
    pyplot.close("all")
    assert namespace["closest"].distance == 151
    assert namespace["composed"].nsg.n_edges == 254
    assert len(namespace["own"].nsg.cells) <= 8
    assert (namespace["folder"] / "report.html").exists()


def test_the_plugin_package_installs_and_is_used_by_name(tmp_path):
    source, site = shutil.copytree(EXAMPLES / "plugin", tmp_path / "source"), tmp_path / "site"
    offline = ["--no-deps", "--no-index", "--no-build-isolation"]
    python("-m", "pip", "install", *offline, "--target", site, source)
    for name in ("setup.toml", "test_contracts.py"):
        shutil.copy(source / name, tmp_path)
    shutil.rmtree(source)

    def installed(*arguments):
        return python("-m", *arguments, cwd=tmp_path, PYTHONPATH=site).stdout

    fit = ["nsgkit", "fit", "karate", "--seed", "0", "--json"]
    configured = json.loads(installed(*fit, "--config", "setup.toml"))
    assert configured["indices"]["zagreb"]["network"]["value"] == 1212
    assert configured["config"]["perturbation"] == {"name": "redraw"}
    compiled = json.loads(installed(*fit, "--distance", "degree_gap"))
    assert (configured["compiled"], compiled["compiled"]) == (False, True)
    assert compiled["distance"] <= configured["distance"]
    assert "5 passed" in installed("pytest", "test_contracts.py")
