"""A Sphinx extension that spells signatures as the source does, and not as NumPy expands them."""

import inspect
import re

from docutils import nodes
from numpy.typing import ArrayLike
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.util.typing import stringify_annotation

from nsgkit.strategies import Strategy

ARRAY_LIKE = stringify_annotation(ArrayLike, "smart")
ARRAY = re.compile(r"~numpy\.ndarray\[[^\]]*\], ~numpy\.dtype\[([^\]]*)\]\]")
PROPERTY_ARRAY = re.compile(r": [\w.]*ndarray\[.*?((?:int|float)\d+).*")
GRAPH_LIKE = "Graph | nx.Graph[Any] | sparse.sparray | sparse.spmatrix | ArrayLike"


def _shortened(text: str | None) -> str | None:
    if text is None:
        return None
    text = text.replace(ARRAY_LIKE, "ArrayLike").replace(GRAPH_LIKE, "GraphLike")
    return ARRAY.sub(r"NDArray[\1]", text).replace("= NOTHING", "= ...")


def _tidy(
    app: Sphinx,
    kind: str,
    name: str,
    value: object,
    options: object,
    parameters: str | None,
    returned: str | None,
) -> tuple[str | None, str | None]:
    if inspect.isclass(value) and issubclass(value, Strategy):
        return "", None  # A base class takes no options.
    return _shortened(parameters), _shortened(returned)


def _tidy_properties(app: Sphinx, tree: nodes.document) -> None:
    for annotation in tree.findall(addnodes.desc_annotation):
        array = PROPERTY_ARRAY.fullmatch(annotation.astext())
        if array:
            annotation[:] = [nodes.Text(f": NDArray[{array[1]}]")]


def setup(app: Sphinx) -> None:
    """Tidy each signature that autodoc finds."""
    app.connect("autodoc-process-signature", _tidy)
    app.connect("doctree-read", _tidy_properties)
