"""The closed form of a `DegreeIndex`, which runs both as it is and compiled."""

from typing import Any


def edge_sum(nsg: Any, term: Any, source: Any) -> Any:
    """Add up `term(source, low, high)` over an NSG's edges, whose degrees are low <= high.

    A clique's edges lie within it, or lead to earlier vertices, whose degrees are no higher.
    """
    cells = nsg.cells
    degrees = nsg.cell_degrees
    total = 0
    for clique in range(1, len(cells), 2):
        size = cells[clique]
        high = degrees[clique]
        for cell in range(clique):
            total += size * cells[cell] * term(source, degrees[cell], high)
        if size > 1:
            total += size * (size - 1) // 2 * term(source, high, high)
    return total
