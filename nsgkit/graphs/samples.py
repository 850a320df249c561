"""The example graphs: three from the paper, and two real networks that networkx ships."""

from importlib import resources

import numpy as np

from nsgkit.graphs.graph import Graph
from nsgkit.support.errors import unknown_name

_FROM_NETWORKX = {"karate": "karate_club_graph", "lesmis": "les_miserables_graph"}

EXAMPLE_NAMES = ("g12", "g14", "benzenoid", *_FROM_NETWORKX)


def example_graph(name: str) -> Graph:
    """Return `g12`, `g14`, `benzenoid`, `karate` or `lesmis`.

    Examples:
        >>> example_graph("benzenoid")
        <Graph 'benzenoid': 96 vertices, 129 edges>
    """
    if name not in EXAMPLE_NAMES:
        raise unknown_name("example graph", name, EXAMPLE_NAMES)
    if name in _FROM_NETWORKX:
        import networkx as nx

        network = getattr(nx, _FROM_NETWORKX[name])()
        network.name = name
        return Graph(network, weight=False)
    text = (resources.files("nsgkit.graphs") / "data" / f"{name}.edges").read_text()
    return Graph.from_edges(np.array(text.split(), dtype=np.int64).reshape(-1, 2), name=name)
