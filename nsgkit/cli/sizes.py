"""The orders and sizes that `--vertices` and `--edges` ask `extremal` for."""

import re
from typing import NamedTuple

from nsgkit.cells.space import check_size, edge_range
from nsgkit.cli.console import say
from nsgkit.support.errors import ConfigError
from nsgkit.support.words import counted

_MOST_ROWS = 10**6  # A longer table is a slip of the finger, and would fill the memory.

_NUMBER = r"-?\d{1,18}"  # So that the length of a range fits 64 bits.
_NUMBER_OR_FROM_N = rf"{_NUMBER}|n(?:[+-]\d{{1,18}})?"


class Size(NamedTuple):
    """What one row of the table is for. Any number of edges will do if that is None."""

    n_vertices: int
    n_edges: int | None


def sizes_to_search(orders: str, edges: str | None, connected: bool) -> list[Size]:
    """List the orders and sizes, leaving out of a range those that no NSG has."""
    all_orders = _orders(orders)
    _check_rows(len(all_orders))
    if edges is None:
        return [Size(order, None) for order in all_orders]

    sizes: list[Size] = []
    n_asked = 0
    for order in all_orders:
        asked = _edge_counts(edges, order)
        possible = edge_range(order, connected)
        both = range(max(asked.start, possible.start), min(asked.stop, possible.stop))
        _check_rows(len(sizes) + len(both))
        sizes += [Size(order, n_edges) for n_edges in both]
        n_asked += len(asked)
    if not n_asked:
        raise ConfigError(f"--edges {edges} is an empty range.")
    if not sizes:
        _refuse(all_orders, edges, connected)
    if n_asked > len(sizes):
        left_out = counted(n_asked - len(sizes), "pair")
        say(f"Note: Left out {left_out} of n and m that no NSG of the search has.")
    return sizes


def _refuse(orders: range, edges: str, connected: bool) -> None:
    """Name the sizes that are possible at the largest order for which any was asked."""
    for order in reversed(orders):
        asked = _edge_counts(edges, order)
        if asked:
            check_size(order, asked.start, connected)


def _check_rows(count: int) -> None:
    if count > _MOST_ROWS:
        raise ConfigError(f"A table has at most {_MOST_ROWS:,} rows. Narrow the range.")


def _orders(text: str) -> range:
    first, last = map(int, _ends("--vertices", text, _NUMBER, "24 or 10:80"))
    if not 1 <= first <= last:
        raise ConfigError(f"--vertices must be at least 1, and a range must rise, unlike {text!r}.")
    return range(first, last + 1)


def _edge_counts(text: str, order: int) -> range:
    first, last = _ends("--edges", text, _NUMBER_OR_FROM_N, "27, 20:30 or n+3")
    return range(_edge_count(first, order), _edge_count(last, order) + 1)


def _edge_count(end: str, order: int) -> int:
    if end.startswith("n"):
        return order + int(end.removeprefix("n") or 0)
    return int(end)


def _ends(flag: str, text: str, pattern: str, examples: str) -> tuple[str, str]:
    """Split A:B into its ends, which are both included. A alone is A:A."""
    match = re.fullmatch(rf"({pattern})(?::({pattern}))?", text.replace(" ", ""))
    if not match:
        raise ConfigError(
            f"{flag} takes a whole number or a range, as in {examples}, not {text!r}."
        )
    return match[1], match[2] or match[1]
