"""Homework as a file and as a link. docs/teaching.md gives the format."""

import json
import re
from contextlib import suppress
from itertools import accumulate

from chargerplace.basics import checks
from chargerplace.basics.errors import ScenarioError, quoted
from chargerplace.files import links
from chargerplace.files.decoding import decode
from chargerplace.files.json_text import parse_json
from chargerplace.lessons.editing import laid_out, layout_of
from chargerplace.lessons.formula import Rule, parse_rule
from chargerplace.lessons.homework import LONGEST_NAME, MOST_SEARCHED, Homework
from chargerplace.lessons.targets import targets

FORMAT, VERSION = "chargerplace-homework", 1
LINK_PARAMETER = "homework"
# Mail breaks a long link over lines, may start each with ">", and in its raw form ends each with "=" and writes "=3D".
_LINK = re.compile(rf"[?&;]{LINK_PARAMETER}=(?:3D)?([\w-]*(?:=?\s[\s>]*[\w-]+){{0,60}})", re.ASCII)


def homework_text(homework: Homework) -> str:
    record = {
        "format": FORMAT,
        "version": VERSION,
        "name": homework.name,
        "rule": homework.rule.formula,
        "searched": [rule.formula for rule in homework.searched],
        "traps": {number: layout_of(trap) for number, trap in homework.traps.items()},
    }
    return json.dumps(record, ensure_ascii=False) + "\n"


def pack(homework: Homework) -> str | None:
    return links.pack_bytes(homework_text(homework).encode())


def unpack(packed: str) -> Homework:
    return read_homework(decode(links.unpack_bytes(packed, "homework"), []))


def links_in(text: str) -> dict[int, list[str]]:
    """The packed part of each different link to homework, by the line on which it starts."""
    found: dict[int, list[str]] = {}
    line, counted_to = 1, 0
    for link in _LINK.finditer(text):
        line, counted_to = line + text.count("\n", counted_to, link.start()), link.start()
        if (packed := _rejoined(link[1])) not in found.setdefault(line, []):
            found[line].append(packed)
    return found


def _rejoined(text: str) -> str:
    """Packed text knows its own end, so the words after a link are told from its pieces."""
    pieces = re.split(r"[\s>=]+", text)
    for packed in accumulate(pieces):
        with suppress(ScenarioError):
            links.unpack_bytes(packed)
            return packed
    return pieces[0]


def read_homework(text: str) -> Homework:
    record = parse_json(text) if text.lstrip().startswith("{") else {}
    if record.get("format") != FORMAT:
        raise ScenarioError("This is neither a file nor a link from Hand in, in step 8 of the course.")
    if record.get("version") != VERSION:
        raise ScenarioError(f"This homework has version {quoted(record.get('version'))}. Update chargerplace.")
    rule, layouts, searched = _rule(record.get("rule")), record.get("traps"), record.get("searched", [])
    if not isinstance(layouts, dict):
        raise ScenarioError("Its traps are missing.")
    if not isinstance(searched, list) or len(searched) > MOST_SEARCHED:
        raise ScenarioError(f"'searched' must be a list of at most {MOST_SEARCHED} formulas.")
    known, traps = {str(number): target for number, target in targets(rule).items()}, {}
    for key, layout in layouts.items():
        if key not in known:
            raise ScenarioError(f"There is no target {quoted(key)}.")
        try:
            traps[int(key)] = laid_out(known[key].start, layout, may_grow=True)
        except ScenarioError as error:
            raise ScenarioError(f"Trap {key} was not built in the course. {error}") from None
    name = checks.text(record.get("name", ""), "The name")[:LONGEST_NAME].strip()
    return Homework(name, rule, dict(sorted(traps.items())), tuple(map(_rule, searched)))


def _rule(formula: object) -> Rule:
    try:
        return parse_rule(checks.text(formula, "It"))
    except ScenarioError as error:
        raise ScenarioError(f"The rule cannot be read. {error}") from None
