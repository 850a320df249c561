"""A Sphinx extension that adds the sidebar and the links, so that the pages stay plain Markdown.

The sidebar follows the tables of index.md, api.md and examples.md. A public name in backticks
becomes a link to its page.
"""

import re
from collections.abc import Iterable

from docutils import nodes
from generated_pages import api_page, example_page, public_names
from sphinx import addnodes
from sphinx.application import Sphinx

SECTION = re.compile(r"^## (.*)\n((?:(?!## ).*\n)*)", re.MULTILINE)
FIRST_CELL = re.compile(r"^\| (.*?) \|", re.MULTILINE)
PAGE_LINK = re.compile(r"\[(.*?)\]\(([\w/-]+)(?:\.md)?\)")
EXAMPLE_LINK = re.compile(r"\]\(\.\./examples/([\w.]+)\)")
CODE = re.compile(r"`([\w.]+)`")

PUBLIC = public_names()
ALREADY_LINKED = (nodes.reference, nodes.title, addnodes.pending_xref)


def _full_name(text: str) -> str | None:
    """Return the public name that a piece of code spells, with or without "nsgkit."."""
    full_name = "nsgkit." + text.removeprefix("nsgkit.")
    return full_name if full_name in PUBLIC else None


def _toctree(entries: Iterable[str], caption: str | None = None) -> str:
    options = [":hidden:"] if caption is None else [":hidden:", f":caption: {caption}"]
    return "\n".join(["", "```{toctree}", *options, *entries, "```", ""])


def _first_column(text: str) -> str:
    return "\n".join(FIRST_CELL.findall(text))


def _linked_pages(text: str) -> list[str]:
    return [f"{title} <{page}>" for title, page in PAGE_LINK.findall(_first_column(text))]


def _sidebar(page: str, text: str) -> str:
    if page == "index":
        sections = {title: _linked_pages(body) for title, body in SECTION.findall(text)}
        return "".join(_toctree(pages, title) for title, pages in sections.items() if pages)
    if page == "examples":
        return _toctree(_linked_pages(text))
    if page == "api":
        names = [name for name in CODE.findall(_first_column(text)) if _full_name(name)]
        return _toctree(f"{name} <{api_page(_full_name(name))}>" for name in names)
    return ""


def _prepare(app: Sphinx, page: str, source: list[str]) -> None:
    if "/" not in page:
        text = EXAMPLE_LINK.sub(lambda link: f"]({example_page(link[1])})", source[0])
        source[0] = text + _sidebar(page, text)


def _link_names(app: Sphinx, tree: nodes.document) -> None:
    for code in list(tree.findall(nodes.literal)):
        text = code.astext()
        full_name = _full_name(text)
        # Elsewhere a plain word, such as `fit` or `power`, may be a command or an option.
        is_plain_word = text.isalpha() and text.islower()
        if full_name is None or (is_plain_word and app.env.docname != "api"):
            continue
        if not any(isinstance(node, ALREADY_LINKED) for node in (code.parent, code.parent.parent)):
            link = addnodes.pending_xref(refdomain="py", reftype="obj", reftarget=full_name)
            code.replace_self(link)
            link.append(code)


def setup(app: Sphinx) -> None:
    """Work on each page as it is read."""
    app.connect("source-read", _prepare)
    app.connect("doctree-read", _link_names)
