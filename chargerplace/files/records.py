"""Reading the objects of a scenario file, with a warning for each key that is not known."""

from collections.abc import Callable, Collection
from typing import Any, TypeVar

from chargerplace.basics import checks
from chargerplace.basics.errors import ItemError, ScenarioError, quoted
from chargerplace.files.numbers import parse_number

T = TypeVar("T")
Record = dict[str, Any]
_MOST_WARNINGS = 20


class RecordReader:
    def __init__(self) -> None:
        self.notes: list[str] = []

    def record(self, value: object, where: str, required: Collection[str], optional: Collection[str] = ()) -> Record:
        """The known keys of an object. An optional key that is null counts as absent."""
        if not isinstance(value, dict):
            raise ScenarioError(f"{quoted(value)} stands in {where}, where an object in curly brackets is expected.")
        for key in required:
            if value.get(key) is None:
                raise ScenarioError(f'"{key}" is missing in {where}.')
        known = {}
        for key, item in value.items():
            if key not in required and key not in optional:
                note = f"Unknown key {quoted(key)} in {where} was ignored."
                if len(self.notes) < _MOST_WARNINGS and note not in self.notes:
                    self.notes.append(note)
            elif item is not None:
                known[key] = item
        return known

    def numbers(self, value: object, where: str, required: Collection[str], optional: Collection[str] = ()) -> Record:
        """The known keys of an object that holds only numbers."""
        record = self.record(value, where, required, optional)
        return {key: number(item, f'"{key}" in {where}') for key, item in record.items()}


def items(parent: Record, section: str, noun: str, read: Callable[[Any], T]) -> list[T]:
    """Each item of a list. A fault is reported with the item's id, or else its number."""
    values = parent.get(section, [])
    if not isinstance(values, list):
        raise ScenarioError(f'"{section}" must be a list in square brackets.')
    result = []
    for index, value in enumerate(values):
        try:
            result.append(read(value))
        except ScenarioError as error:
            name = quoted(value["id"]) if isinstance(value, dict) and "id" in value else f"number {index + 1}"
            raise ItemError(f"{noun} {name}: {error}", section, index) from None
    return result


def number(value: object, name: str) -> float:
    """A finite number, which may be written as a string."""
    if type(value) is float and abs(value) < 1e30:
        return value
    return checks.number(parse_number(value, name, set()) if isinstance(value, str) else value, name)


def flag(value: object, name: str) -> bool:
    """True or false, which may be written as a string."""
    words = {"true": True, "false": False}
    return checks.flag(words.get(value.strip().lower(), value) if isinstance(value, str) else value, name)
