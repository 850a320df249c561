import doctest
import inspect
import os
import pkgutil
import re
import shlex
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import matplotlib
import pytest
import typer
from typer.testing import CliRunner

import nsgkit
import nsgkit_builtin
from nsgkit.cli import app
from nsgkit.strategies import hookspecs

ROOT = Path(__file__).parents[1]
PAGES = {page.name: page for page in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]}
TEXT = {name: page.read_text(encoding="utf-8") for name, page in PAGES.items()}
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```", re.MULTILINE | re.DOTALL)
PLAIN_COMMAND = re.compile(r"nsgkit [^|<>$*#;&\\]*")


def run_commands(script):
    """Commands that need no shell run in this process, which saves a second or two for each."""
    lines = script.splitlines()
    if all(PLAIN_COMMAND.fullmatch(line) for line in lines):
        for line in lines:
            done = CliRunner().invoke(app, shlex.split(line)[1:], catch_exceptions=False)
            assert done.exit_code == 0, done.output
    else:
        done = subprocess.run(["sh", "-ec", script], capture_output=True, text=True)
        assert done.returncode == 0, done.stderr


@pytest.mark.skipif(os.name != "posix", reason="needs a POSIX shell")
@pytest.mark.parametrize("name", [name for name in PAGES if BLOCK.search(TEXT[name])])
def test_the_code_blocks_run_in_order(name, tmp_path, monkeypatch, registry):
    """A block that starts with a file's name is saved as that file."""
    matplotlib.use("agg")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
    namespace = {"__name__": "__main__"}
    for language, code in BLOCK.findall(TEXT[name]):
        file = re.match(r"# (\S+\.(?:py|toml))\n", code)
        if file:
            Path(file[1]).write_text(code, encoding="utf-8")
        elif language == "python":
            exec(code, namespace)
        elif language == "sh" and not code.startswith("python3 -m venv"):  # .ci/run runs those.
            run_commands(code)
        else:
            assert language in ("sh", "text")


@pytest.mark.parametrize("package", [nsgkit, nsgkit_builtin])
def test_the_docstring_examples(package):
    failing = []
    for module in pkgutil.walk_packages(package.__path__, f"{package.__name__}."):
        if doctest.testmod(import_module(module.name), extraglobs={"nsgkit": nsgkit}).failed:
            failing.append(module.name)
    assert failing == []


@pytest.mark.parametrize("name", PAGES)
def test_links_lead_somewhere(name):
    for path, anchor in re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)\)", TEXT[name]):
        target = PAGES[name].parent / (path or name)
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", TEXT[target.name], re.MULTILINE)
            assert anchor in [
                re.sub(r"[^\w -]", "", each).lower().replace(" ", "-") for each in headings
            ]


def undocumented(names, page):
    return [name for name in names if not re.search(rf"`{re.escape(name)}\b", TEXT[page])]


def public_names():
    """Each public class and function, under its name within `nsgkit`."""
    found = {name: getattr(nsgkit, name) for name in nsgkit.__all__}
    for name in dir(nsgkit):
        module = getattr(nsgkit, name)
        if inspect.ismodule(module):
            found |= {f"{name}.{each}": getattr(module, each) for each in module.__all__}
    return found


def test_every_public_name_has_an_example():
    kinds_of_error = nsgkit.NSGKitError.__subclasses__()  # Their base class has the example.
    values = {name: value for name, value in public_names().items() if value not in kinds_of_error}
    values["hookimpl"] = hookspecs  # It is pluggy's object, so its module documents it.
    assert [name for name, value in values.items() if ">>>" not in value.__doc__] == []


def test_the_index_leads_to_every_page():
    linked = set(re.findall(r"^\| \[.*?\]\((.*?)\)", TEXT["index.md"], re.MULTILINE))
    assert linked == set(PAGES) - {"README.md", "index.md"}


def test_every_hook_name_and_setting_is_documented():
    hooks = [name for name in vars(hookspecs) if name.startswith("nsgkit_")]
    assert len(hooks) == 5
    assert undocumented(hooks, "plugins.md") == []
    assert undocumented(public_names(), "api.md") == []
    settings = nsgkit.Annealer(threads=1, time_limit=1).to_config()
    assert undocumented(settings, "configuration.md") == []


def test_every_flag_is_documented():
    commands = typer.main.get_command(app).commands.values()
    assert undocumented([f"nsgkit {each.name}" for each in commands], "command-line.md") == []
    flags = {flag for command in commands for option in command.params for flag in option.opts}
    assert undocumented([flag for flag in flags if flag[0] == "-"], "command-line.md") == []
