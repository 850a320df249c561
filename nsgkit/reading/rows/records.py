"""A JSON list of records, as the text of a CSV file."""

import json
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from nsgkit.reading.rows.dialect import csv_line


def record_lines(records: Sequence[Mapping[str, Any]]) -> Iterator[str]:
    """Yield a header of all the keys, and then a line for each record."""
    flat = [dict(_fields(record)) for record in records]
    keys = list(dict.fromkeys(key for record in flat for key in record))
    yield csv_line(keys)
    for record in flat:
        yield csv_line(record.get(key, "") for key in keys)


def _fields(record: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, str]]:
    """Yield each key with its cell. A field of an inner object is named as in `plant.name`."""
    for key, value in record.items():
        if isinstance(value, Mapping) and not prefix:
            yield from _fields(value, f"{key}.")
        elif isinstance(value, str):
            yield prefix + key, value
        else:
            yield prefix + key, "" if value is None else json.dumps(value)
