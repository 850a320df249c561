"""A Sphinx extension that writes a page for each public name and for each example."""

import inspect
import textwrap
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path

from sphinx.application import Sphinx
from sphinx.ext.napoleon import GoogleDocstring

import nsgkit
from nsgkit.strategies import hookspecs

DOCS = Path(__file__).parents[1]
EXAMPLES = DOCS.parent / "examples"
GENERATED = DOCS / "generated"

LANGUAGES = {".py": "python", ".toml": "toml"}

# What results offer only to the rest of nsgkit.
INTERNAL_MEMBERS = ("fates", "nsg_parts", "require_graph", "sheets")


def public_names() -> dict[str, object]:
    """Return each public class and function, under its full name."""
    found = {f"nsgkit.{name}": getattr(nsgkit, name) for name in nsgkit.__all__}
    for name in dir(nsgkit):
        if inspect.ismodule(getattr(nsgkit, name)):
            module = import_module(f"nsgkit.{name}")
            found |= {f"nsgkit.{name}.{each}": getattr(module, each) for each in module.__all__}
    return found


def api_page(full_name: str) -> str:
    """Return the name of the page of a class or function."""
    # Some file systems take Nestedness and nestedness for one name.
    is_class = full_name.rpartition(".")[2][0].isupper()
    return f"generated/{'classes' if is_class else 'functions'}/{full_name}"


def example_page(name: str) -> str:
    """Return the name of the page of a file or folder in `examples`."""
    return f"generated/examples/{name.replace('.', '-')}"


def _api_text(full_name: str, value: object) -> str:
    module, _, name = full_name.rpartition(".")
    lines = [name, "=" * len(name), "", f".. currentmodule:: {module}", ""]
    if inspect.isclass(value):
        lines.append(f".. autoclass:: {name}")
        lines.append("   :members:")
        lines.append("   :special-members: __call__")
        lines.append("   :inherited-members: tuple, BaseException")
        lines.append(f"   :exclude-members: {', '.join(INTERNAL_MEMBERS)}")
    elif value is hookspecs.hookimpl:  # It is pluggy's object, so its module documents it.
        lines.append(f".. py:decorator:: {name}\n")
        lines.append(textwrap.indent(str(GoogleDocstring(hookspecs.__doc__)), "   "))
    else:
        lines.append(f".. autofunction:: {name}")
    return "\n".join(lines) + "\n"


def _example_text(example: Path) -> str:
    files = sorted(example.rglob("*")) if example.is_dir() else [example]
    sections = [f"# examples/{example.name}"]
    for file in files:
        if file.suffix in LANGUAGES:
            if example.is_dir():
                sections.append(f"## `{file.relative_to(example).as_posix()}`")
            code = file.read_text(encoding="utf-8")
            sections.append(f"```{LANGUAGES[file.suffix]}\n{code}```")
    return "\n\n".join(sections) + "\n"


def _pages() -> Iterator[tuple[Path, str]]:
    for full_name, value in public_names().items():
        yield DOCS / f"{api_page(full_name)}.rst", _api_text(full_name, value)
    for example in EXAMPLES.glob("[a-z]*"):
        page = example_page(example.name)
        if example.suffix == ".ipynb":
            yield DOCS / f"{page}.ipynb", example.read_text(encoding="utf-8")
        else:
            yield DOCS / f"{page}.md", _example_text(example)


def _write_pages(app: Sphinx) -> None:
    pages = dict(_pages())
    for stale in set(GENERATED.glob("*/*")) - set(pages):
        stale.unlink()
    for path, text in pages.items():
        # Sphinx reads a file again, and so runs the notebook again, whenever it is written.
        if not path.exists() or path.read_text(encoding="utf-8") != text:
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(text, encoding="utf-8")


def setup(app: Sphinx) -> None:
    """Write the pages before Sphinx looks for its sources."""
    app.connect("builder-inited", _write_pages)
