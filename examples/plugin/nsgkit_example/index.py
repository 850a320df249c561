"""An index, with a closed form."""

import nsgkit


class Zagreb(nsgkit.Index):
    """The first Zagreb index: the sum of the squared degrees."""

    name = "zagreb"

    def of_graph(self, graph: nsgkit.Graph) -> int:
        return int((graph.degrees**2).sum())

    def of_nsg(self, nsg: nsgkit.NSG) -> int:
        cells = zip(nsg.cells, nsg.cell_degrees, strict=True)
        return sum(size * degree**2 for size, degree in cells)

    def cost(self, graph: nsgkit.Graph) -> float:
        return 1e-8 * graph.n_vertices
