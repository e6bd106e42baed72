"""The `check` command: a class's homework as one table."""

import os
import sys
from argparse import ArgumentParser, Namespace
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence, Set
from itertools import chain
from pathlib import Path
from typing import Any

from chargerplace.basics.errors import ScenarioError
from chargerplace.cli.inputs import note, protect
from chargerplace.files.decoding import decode
from chargerplace.files.disk import read_bytes, write_bytes
from chargerplace.files.exports import csv_bytes
from chargerplace.files.homework import links_in, read_homework, unpack
from chargerplace.lessons.copies import Likeness, moved_points
from chargerplace.lessons.course.numbers import share
from chargerplace.lessons.dense import DenseInstance
from chargerplace.lessons.formula import GAIN, RATIO
from chargerplace.lessons.homework import Homework, Result, assess, searched_rules

_COLUMNS = ("name", "source", "rule", "target", "gain", "ratio", "own", "share", "below", "met", "remarks")
_LIKE = {Likeness.SAME: "same as", Likeness.CLOSE: "close to", Likeness.ROUGH: "roughly like"}
_FEW_MOVES, _FEW_RULES = 1, 5
Row = dict[str, Any]


def add_flags(command: ArgumentParser) -> None:
    command.add_argument(
        "homework", nargs="+", metavar="HOMEWORK", help="a file or link from Hand in, a text with links, or a folder"
    )
    command.add_argument("--csv", action="store_true", help="print the table as CSV")
    command.add_argument("-o", "--output", metavar="TABLE.csv", help="also write the table as CSV")


def run_check(arguments: Namespace) -> None:
    if arguments.output:
        protect(arguments.output, *arguments.homework)
    read = dict(_read(arguments.homework, arguments.output))
    homework = {source: one for source, one in read.items() if isinstance(one, Homework)}
    if not homework:
        reasons = [f"{source}: {error}" for source, error in read.items()]
        raise ScenarioError("\n".join(["No homework could be read." if reasons else "The folder is empty.", *reasons]))
    if (rules := len(searched_rules(homework))) > _FEW_RULES:
        note([f"Running the search again for {rules} rules, to know its traps. Each takes a second or two."])
    results, labels, rows = assess(homework), _labels(homework), list[Row]()
    for source, one in read.items():
        if isinstance(one, ScenarioError):
            rows.append({"source": source, "remarks": f"not read: {one}"})
            continue
        again = {other for other, theirs in homework.items() if one.name and theirs.name == one.name}
        own = [_row(one, result, labels, again) for result in results[source]] or [{"remarks": "no trap"}]
        rows += [{"name": one.name, "source": source, "rule": one.rule.formula} | row for row in own]
    table = csv_bytes({column: [row.get(column, "") for row in rows] for column in _COLUMNS})
    if arguments.output:
        write_bytes(arguments.output, table)
    if arguments.csv:
        sys.stdout.buffer.write(table)
    else:
        print(_text(rows))
    if len(homework) < len(read):
        note([f"{len(read) - len(homework)} of {len(read)} could not be read. The remarks say why."])


def _read(given: Sequence[str], output: str | None) -> Iterator[tuple[str, Homework | ScenarioError]]:
    """Each hand-in, or what is wrong with it, with where it came from."""
    links = {name: list(chain(*links_in(name).values())) for name in given}
    for number, packed in enumerate((packed for name in given for packed in links[name]), 1):
        yield f"link {number}", _tried(unpack, packed)
    paths = {path.resolve(): path for name in given if not links[name] for path in _files(name)}
    earlier_table = Path(output).resolve() if output else None
    for resolved, path in paths.items():
        found = list(_in_file(path))
        if resolved != earlier_table:
            yield from found
        elif output and any(isinstance(one, Homework) for _, one in found):
            protect(output, str(path))


def _files(name: str) -> list[Path]:
    if not os.path.isdir(name):
        return [Path(name)]
    inside = (path for path in Path(name).rglob("*") if path.is_file())
    return sorted(path for path in inside if not any(part.startswith(".") for part in path.relative_to(name).parts))


def _in_file(path: Path) -> Iterator[tuple[str, Homework | ScenarioError]]:
    source = os.fsencode(path).decode(errors="replace")
    try:
        text = _text_in(path)
    except ScenarioError as error:
        yield source, error
        return
    if isinstance(whole := _tried(read_homework, text), Homework) or not (links := links_in(text)):
        yield source, whole
        return
    for line, in_line in links.items():
        for count, packed in enumerate(in_line, 1):
            yield f"{source}:{line}" + (f".{count}" if count > 1 else ""), _tried(unpack, packed)


def _text_in(path: Path) -> str:
    content = read_bytes(path)
    try:
        return decode(content, [])
    except ScenarioError:
        raise ScenarioError("This is not plain text. Unpack an archive, or copy the link out of a document.") from None


def _tried(read: Callable[[str], Homework], text: str) -> Homework | ScenarioError:
    try:
        return read(text)
    except ScenarioError as error:
        return error


def _labels(homework: Mapping[str, Homework]) -> dict[str, str]:
    """What to call each hand-in in a remark: by its name, unless that is missing or taken twice."""
    counts = Counter(one.name for one in homework.values())
    return {source: one.name if one.name and counts[one.name] == 1 else source for source, one in homework.items()}


def _row(homework: Homework, result: Result, labels: Mapping[str, str], again: Set[str]) -> Row:
    """`again` has the sources under this learner's name, whose traps are no copies."""
    target, remarks, trap = result.target, [], homework.traps[result.target.number]
    instance, rules = DenseInstance.of(trap), {"gain": GAIN, "ratio": RATIO, "own": homework.rule}
    if result.like_search:
        remarks.append(f"{_LIKE[result.like_search]} the search's")
    theirs = {source: found for source, found in result.like_others.items() if source not in again}
    for likeness, words in _LIKE.items():
        if others := [labels[source] for source, found in theirs.items() if found == likeness]:
            remarks.append(f"{words} {', '.join(others)}")
    if remarks and moved_points(trap) <= _FEW_MOVES:
        remarks.append("so little was moved that this may be chance")
    if twice := [source for source in result.like_others if source in again]:
        remarks.append(f"also handed in under this name, in {', '.join(twice)}")
    return {
        "target": target.number,
        **{column: round(instance.share(rule), 6) for column, rule in rules.items()},
        "share": round(result.share, 6),
        "below": target.below,
        "met": "yes" if target.is_met_by(result.share) else "no",
        "remarks": "; ".join(remarks),
    }


def _text(rows: Sequence[Row]) -> str:
    def cell(value: object) -> str:
        return share(value) if isinstance(value, float) else "".join(c if c.isprintable() else " " for c in str(value))

    lines = [_COLUMNS, *([cell(row.get(column, "")) for column in _COLUMNS] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    return "\n".join("  ".join(map(str.ljust, line, widths)).rstrip() for line in lines)
