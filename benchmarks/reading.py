"""Whether reading grows linearly with the number of rows."""

import json
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from benchmarks.measure import Row, seconds
from chargerplace.files.documents import document_bytes, open_bytes
from chargerplace.files.exports import csv_bytes, xlsx_bytes
from chargerplace.importing.columns.mapping import guess_mapping
from chargerplace.importing.formats.any_file import read_table
from chargerplace.importing.point_list import points_of
from chargerplace.planning.document import Document
from chargerplace.scenario.editing import point_table
from chargerplace.scenario.generate import SIZES, generate


def _files(rows: int) -> dict[str, bytes]:
    scenario = generate(replace(SIZES["city"], sites=10, devices=rows))
    columns = point_table(scenario.devices)
    table = {name: columns[name] for name in ("id", "x", "y", "demand")}
    records = [dict(zip(table, row, strict=True)) for row in zip(*table.values(), strict=True)]
    return {
        "CSV": csv_bytes(table),
        "JSON records": json.dumps(records).encode(),
        "xlsx": xlsx_bytes({"devices": table}),
        "a scenario file": document_bytes(Document(scenario)),
    }


def _read(kind: str, content: bytes) -> object:
    if kind == "a scenario file":
        return open_bytes(content, kind)
    table = read_table(content, "devices")
    return points_of(table, guess_mapping(table, "devices"), "devices")


def run() -> Iterator[Row]:
    small, large = _files(20_000), _files(200_000)
    for kind in small:
        few, many = (seconds(partial(_read, kind, files[kind]), 3) for files in (small, large))
        measured = f"{few:.2f} s and {many:.2f} s: {many / few:.1f} ×"
        yield Row(f"Reading {kind}, 20,000 and 200,000 rows", measured, "linear: under 15 ×", many < 15 * few)
