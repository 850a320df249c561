"""Other libraries' graphs. Whoever has such an object has imported its library already."""

import sys
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nsgkit.reading.edges.arrays import array_parts
from nsgkit.reading.edges.attributes import Attributes
from nsgkit.reading.intake import Intake, Parts
from nsgkit.support.errors import GraphError
from nsgkit.support.words import counted

_Values = Iterable[Mapping[Any, Any]]

_EXPECTED = (
    "Expected a Graph, a networkx or igraph graph, a pandas frame, an RDKit molecule "
    "or a numeric adjacency matrix"
)


def converted(source: Any, intake: Intake) -> Parts:
    """Return the graph that an object states."""
    if is_instance(source, "networkx", "Graph"):
        return _networkx_parts(source, intake)
    if is_instance(source, "igraph", "Graph"):
        return _igraph_parts(source, intake)
    if is_instance(source, "rdkit.Chem.rdchem", "Mol"):
        return molecule_parts(source, intake)
    if is_instance(source, "pandas", "DataFrame"):
        from nsgkit.reading.frames import frame_parts

        return frame_parts(source, intake)
    return array_parts(intake, _matrix(source), intake.two_mode)


def is_instance(source: object, module: str, name: str) -> bool:
    """Tell whether an object is of a library's class, without importing the library."""
    return isinstance(source, getattr(sys.modules.get(module), name, ()))


def molecule_parts(molecule: Any, intake: Intake) -> Parts:
    """Return the graph of an RDKit molecule's atoms other than hydrogen, numbered from 1."""
    symbols = [molecule.GetAtomWithIdx(atom).GetSymbol() for atom in range(molecule.GetNumAtoms())]
    heavy = [atom for atom, symbol in enumerate(symbols) if symbol != "H"]
    intake.tally.count(hydrogens=len(symbols) - len(heavy))
    position = {atom: index for index, atom in enumerate(heavy)}
    bonds = map(molecule.GetBondWithIdx, range(molecule.GetNumBonds()))
    ends = ((bond.GetBeginAtomIdx(), bond.GetEndAtomIdx()) for bond in bonds)
    pairs = _pairs([(position[u], position[v]) for u, v in ends if u in position and v in position])
    name = molecule.GetProp("_Name") if molecule.HasProp("_Name") else ""
    return Parts(pairs, [atom + 1 for atom in heavy], [symbols[atom] for atom in heavy], name)


def _networkx_parts(graph: Any, intake: Intake) -> Parts:
    position = {node: index for index, node in enumerate(graph)}
    ends: list[int] = []
    edges = []
    for u, v, values in graph.edges(data=True):
        ends += position[u], position[v]
        edges.append(values)
    parts = Parts(_pairs(ends), tuple(position), None, str(graph.name))
    return _described(intake, parts, graph.nodes.values(), edges, graph.is_directed())


def _igraph_parts(graph: Any, intake: Intake) -> Parts:
    n = graph.vcount()
    names = _igraph_names(graph, "name")
    labels = _igraph_names(graph, "label")
    ids = names if names and len(set(names)) == n else range(n)
    name = str(graph["name"]) if "name" in graph.attributes() else ""
    parts = Parts(_pairs(graph.get_edgelist()), ids, labels or names, name)
    return _described(intake, parts, _values(graph.vs), _values(graph.es), graph.is_directed())


def _igraph_names(graph: Any, attribute: str) -> list[Any] | None:
    """Return an attribute of the vertices, if each of them has it."""
    names = graph.vs[attribute] if attribute in graph.vs.attributes() else []
    return names if names and None not in names else None


def _values(sequence: Any) -> _Values:
    """Yield the attributes of igraph's vertices or edges, less those that were never set."""
    keys = sequence.attributes()
    if not keys:
        return [{}] * len(sequence)
    rows = zip(*(sequence[key] for key in keys), strict=True)
    return ({k: v for k, v in zip(keys, row, strict=True) if v is not None} for row in rows)


def _described(
    intake: Intake, parts: Parts, vertices: _Values, edges: _Values, directed: bool
) -> Parts:
    """Apply the attributes. A graph object's edges are edges, unless the caller weighs them."""
    attributes = Attributes(intake)
    for vertex, values in enumerate(vertices):
        attributes.add_vertex(vertex, values)
    for values in edges:
        attributes.add_edge(values)
    pairs = parts.pairs
    weights = attributes.weights()
    if weights is not None and intake.is_weighing:
        pairs = pairs[intake.kept(weights, named=True)]
    elif weights is not None:
        _count_unused_weights(intake, weights)
    if directed:
        intake.tally.count(directions=len(pairs))
    return parts._replace(pairs=pairs, sides=attributes.sides(range(len(parts.ids)), pairs))


def _count_unused_weights(intake: Intake, weights: NDArray[np.float64]) -> None:
    intake.tally.count(weights=int(np.count_nonzero(weights != 1)))
    n_zeros = int(np.count_nonzero(weights == 0))
    if n_zeros:
        remedy = "if not: name the weight, as in Graph(network, weight='weight')"
        intake.tally.remark(f"kept {counted(n_zeros, 'edge')} of weight 0 ({remedy})")


def _pairs(ends: list[Any]) -> NDArray[np.int64]:
    return np.array(ends, dtype=np.int64).reshape(-1, 2)


def _matrix(source: Any) -> Any:
    if is_instance(source, "numpy.ma", "MaskedArray"):
        source = source.filled(0)
    try:
        matrix = source if hasattr(source, "tocoo") else np.asarray(source)
    except ValueError:
        raise GraphError(f"{_EXPECTED}, but the rows differ in length.") from None
    if matrix.dtype.kind not in "biuf" or matrix.ndim == 0:
        raise GraphError(f"{_EXPECTED}, not this {type(source).__name__}.")
    if matrix.ndim != 2:
        raise GraphError(f"{_EXPECTED}, not one of shape {matrix.shape}.")
    return matrix
