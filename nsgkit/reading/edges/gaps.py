"""Telling a missing end, written as `NA` or the like, from a vertex of that name."""

from itertools import groupby
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nsgkit.reading.edges.vertices import GAPS
from nsgkit.reading.layout.layouts import EdgeList
from nsgkit.reading.rows.cells import is_word
from nsgkit.reading.rows.headings import is_code
from nsgkit.reading.rows.table import Table

_SHARE_OF_CODES = 0.2  # Among so many names of two capitals, `NA` is Namibia.


def is_name(word: str, code: int, ends: NDArray[Any], table: Table, layout: EdgeList) -> bool:
    """Tell whether an unquoted word, which has a code among the `ends`, is a vertex."""
    heads = table.joined(layout.head)
    names = {*table.joined(layout.tail), *heads} - GAPS
    if table.quotes_words or (names and not any(map(is_word, names))):
        return False
    if word == "NA" and len(list(filter(is_code, names))) >= _SHARE_OF_CODES * len(names):
        return True
    may_be_meant = word in ("None", "null") or _is_laid_out_as_ours(table, heads)
    return may_be_meant and not _is_filler(ends == code, ends)


def _is_laid_out_as_ours(table: Table, heads: list[str]) -> bool:
    """Tell two columns with all the rows of one target together, as nsgkit writes them."""
    is_headed_so = ",".join(table.names).lower() in ("", "source,target")
    return is_headed_so and table.width == 2 and len(list(groupby(heads))) == len(set(heads))


def _is_filler(is_word: NDArray[np.bool_], ends: NDArray[Any]) -> bool:
    """Tell a word that only ends rows, and mostly those of vertices with no other edge."""
    if is_word[:, 1].all() or is_word[:, 0].any():
        return False
    partners = ends[is_word[:, ::-1]]
    has_other_edge = np.isin(partners, ends[~is_word[:, 1]])
    return bool(2 * has_other_edge.sum() < len(partners))
