"""What an import asks when the files leave a doubt, and what the user may say beforehand."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from chargerplace.basics.errors import ScenarioError
from chargerplace.scenario.units import SIZES, Quantity, Units

UNIT_FLAGS = {"length": "unit", "power": "power-unit"}
Choices = tuple[tuple[str, str], ...]
"""Pairs of a role and its column: a heading, a number from 1, or "none"."""


@dataclass(frozen=True)
class Answers:
    """What the user has said about one file."""

    columns: Choices = ()
    floor: str | None = None
    decimal: str | None = None
    heights: bool = False
    tracks: bool = False
    demand: float | None = None
    units: Units = field(default_factory=Units)


class Question(ScenarioError):
    """A doubt that only the user can settle. As a refusal it names its flags; a page offers `choices`, by label."""

    def __init__(self, text: str, topic: str, choices: Mapping[str, Any], flags: str) -> None:
        super().__init__(with_flags(text, flags))
        self.text, self.topic, self.choices = text, topic, dict(choices)


def unit_question(text: str, quantity: Quantity, owner: str = "") -> Question:
    """Which unit the files are in, or with the `owner` "scenario-", the scenario."""
    topic = owner + UNIT_FLAGS[quantity]
    return Question(text, topic, {unit: unit for unit in SIZES[quantity]}, f"--{topic} {'|'.join(SIZES[quantity])}")


def column_flags(kind: str, *choices: tuple[str, object]) -> str:
    return " ".join(f"--{kind.removesuffix('s')}-column {role}={column}" for role, column in choices)


def with_flags(text: str, flags: str) -> str:
    """A message that ends in what to type. The flags hold none of the user's text."""
    return f"{text} Use {flags}."


def without_flags(message: str) -> str:
    """A message for a page, which has controls in place of flags."""
    return re.sub(r" Use --[^'\n]*$", "", message, flags=re.MULTILINE)
