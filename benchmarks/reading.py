"""Whether reading grows linearly with the number of rows."""

import json
from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime, timedelta
from functools import partial

import numpy as np

from benchmarks.measure import Row, seconds
from chargerplace.files.documents import document_bytes, open_bytes
from chargerplace.files.exports import csv_bytes, xlsx_bytes
from chargerplace.importing.columns.mapping import guess_mapping
from chargerplace.importing.formats.any_file import read_table
from chargerplace.importing.point_list import points_of
from chargerplace.importing.questions import Answers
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


def _log(tags: int, moments: int) -> bytes:
    """Random walks, logged once a second."""
    rng, start = np.random.default_rng(0), datetime(2025, 3, 1)
    xy = rng.normal(0, 0.2, (moments, tags, 2)).cumsum(axis=0) + rng.uniform(0, 90, (tags, 2))
    times = (str(start + timedelta(seconds=k)) for k in range(moments))
    rows = (
        f"t{k},{time},{x:.2f},{y:.2f}\n"
        for time, now in zip(times, xy, strict=True)
        for k, (x, y) in enumerate(now.tolist())
    )
    return "".join(["tag,time,x,y\n", *rows]).encode()


def _pool(content: bytes) -> object:
    table = read_table(content, "devices")
    return points_of(table, guess_mapping(table, "devices", Answers(tracks=True)), "devices")


def _logs() -> Iterator[Row]:
    _pool(_log(2, 50))
    for what, sizes in (
        ("6 tags, 170,000 and 1,700,000 rows", ((6, 28_333), (6, 283_330))),
        ("1,000 and 10,000 tracks of 20 rows", ((1_000, 20), (10_000, 20))),
    ):
        few, many = (seconds(partial(_pool, _log(*size)), 1) for size in sizes)
        yield Row(
            f"Pooling {what}",
            f"{few:.2f} s and {many:.2f} s: {many / few:.1f} ×",
            "linear: under 15 ×",
            many < 15 * few,
        )


def run() -> Iterator[Row]:
    yield from _logs()
    small, large = _files(20_000), _files(200_000)
    for kind in small:
        few, many = (seconds(partial(_read, kind, files[kind]), 3) for files in (small, large))
        measured = f"{few:.2f} s and {many:.2f} s: {many / few:.1f} ×"
        yield Row(f"Reading {kind}, 20,000 and 200,000 rows", measured, "linear: under 15 ×", many < 15 * few)
