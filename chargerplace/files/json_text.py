"""JSON text: parsed within limits, with faults located by line."""

import json
import re
from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np

from chargerplace.basics import limits
from chargerplace.basics.errors import ScenarioError, quoted

_STRING = re.compile(r'"[^"\\]*+(?:\\.[^"\\]*+)*+"?', re.DOTALL)
_BETWEEN = re.compile(r"[\s,:]*")
_NOT_BRACKETS = bytes(set(range(256)) - set(b"[]{}"))


def parse_json(text: str) -> Any:
    """The value of a JSON text. A key that stands twice in one object is refused, since one value would be lost."""
    values = max(sum(map(text.count, ",[{")), text.count('"') // 4)
    limits.require(values, limits.VALUES, "values in the file")
    brackets = np.frombuffer(_STRING.sub("", text).encode("utf-8", "replace").translate(None, _NOT_BRACKETS), np.uint8)
    limits.require(len(brackets) // 2, limits.VALUES, "values in the file")
    depth = np.cumsum(np.where(np.isin(brackets, list(b"[{")), np.int8(1), np.int8(-1)), dtype=np.int32)
    limits.require(int(depth.max(initial=0)), limits.NESTING, "levels of nesting")
    try:
        return json.loads(text, object_pairs_hook=_unique, parse_int=_integer)
    except json.JSONDecodeError as error:
        raise ScenarioError(_described(error)) from None


def line_of(text: str, path: Sequence[str | int]) -> int:
    """The line on which the value at this path of keys and positions starts, in text that has parsed."""
    decoder, position = json.JSONDecoder(parse_int=_integer), 0

    def skip(start: int) -> int:
        gap = _BETWEEN.match(text, start)
        return gap.end() if gap else start

    for step in path:
        position = skip(position)
        is_object, position, index = text[position] == "{", position + 1, 0
        while True:
            key, position = decoder.raw_decode(text, skip(position)) if is_object else (None, position)
            position = skip(position)
            if step in (key, index):
                break
            position, index = decoder.raw_decode(text, position)[1], index + 1
    return text.count("\n", 0, position) + 1


def _integer(digits: str) -> int | float:
    return int(digits) if len(digits) < 40 else float(digits)


def _unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    record = dict(pairs)
    if len(record) < len(pairs):
        key = Counter(key for key, _ in pairs).most_common(1)[0][0]
        where = f" in the record of {quoted(record['id'])}" if "id" in record else " in one object"
        raise ScenarioError(f"The key {quoted(key)} stands twice{where}. Remove or rename one of them.")
    return record


def _described(error: json.JSONDecodeError) -> str:
    before, after = error.doc[: error.pos].rstrip(), error.doc[error.pos : error.pos + 3]
    if not error.doc.strip():
        return "The file is empty."
    if not after:
        cause = "the file ends too early"
    elif after[0] in "/#":
        cause = "JSON allows no comments"
    elif after[0] in "'\u201c\u201d\u2018\u2019":
        cause = 'JSON needs straight double quotes (")'
    elif before.endswith(",") and after[0] in "]}":
        cause = "there is a comma before the closing bracket"
    elif before.endswith(",") and before[-2:-1].isdigit() and after[0].isdigit():
        cause = "JSON needs a decimal point, not a comma"
    else:
        cause = error.msg[0].lower() + error.msg[1:].removesuffix(" at")
    line = error.doc[max(error.pos - error.colno + 1, error.pos - 200) : error.pos + 200].split("\n")[0]
    owner = re.search(r'"id"\s*:\s*"([^"]*)"', line) if line.count('"id"') == 1 else None
    near = f" (id {quoted(owner[1])})" if owner else ""
    return f"Line {error.lineno}, column {error.colno}{near} is not valid JSON: {cause}."
