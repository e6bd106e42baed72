"""Units of length and power, and the factors between them."""

import unicodedata
from dataclasses import dataclass
from typing import Literal

from chargerplace.basics import checks
from chargerplace.basics.errors import ScenarioError, quoted

METRES = {"m": 1.0, "cm": 0.01, "mm": 0.001, "km": 1000.0, "ft": 0.3048, "in": 0.0254, "yd": 0.9144}
WATTS = {"W": 1.0, "mW": 1e-3, "µW": 1e-6, "nW": 1e-9}
SIZES = {"length": METRES, "power": WATTS}
Quantity = Literal["length", "power"]
QUANTITIES: tuple[Quantity, Quantity] = ("length", "power")

_METRIC = {"": "", "centi": "c", "milli": "m", "kilo": "k", "micro": "µ", "nano": "n"}
_WORDS = {"metre": "m", "meter": "m", "watt": "W"}
_SPELLINGS = {
    **{unit.casefold(): unit for unit in (*METRES, *WATTS)},
    **{
        f"{prefix}{word}{plural}": letter + symbol
        for prefix, letter in _METRIC.items()
        for word, symbol in _WORDS.items()
        for plural in ("", "s")
        if letter + symbol in METRES | WATTS
    },
    "foot": "ft",
    "feet": "ft",
    "inch": "in",
    "inches": "in",
    "yard": "yd",
    "yards": "yd",
    "uw": "µW",
}


def known_unit(text: str) -> str:
    """The symbol of a unit of length or power however it is spelt, or "" for any other text.

    >>> known_unit(" Feet"), known_unit("uW"), known_unit("millimetres"), known_unit("cubits")
    ('ft', 'µW', 'mm', '')
    """
    return _SPELLINGS.get(unicodedata.normalize("NFKC", text).strip().removesuffix(".").casefold(), "")


def factor(quantity: Quantity, source: str, target: str) -> float:
    """What a value in the `source` unit is multiplied by to be in the `target` unit. Nothing is assumed of either."""
    sizes = SIZES[quantity]
    if source == target:
        return 1.0
    for unit in (source, target):
        if known_unit(unit) not in sizes:
            what = f"The unit of {quantity} is not known"
            if unit:
                what = f"{quoted(unit)} is not a known unit of {quantity}"
            raise ScenarioError(f"{what}, so nothing can be converted. Say which it is: {', '.join(sizes)}.")
    return sizes[known_unit(source)] / sizes[known_unit(target)]


@dataclass(frozen=True)
class Units:
    """What the scenario's lengths and powers are measured in. Any text may stand here, but only known units convert."""

    length: str = ""
    power: str = ""

    def __post_init__(self) -> None:
        checks.text(self.length, "The length unit")
        checks.text(self.power, "The power unit")

    def knows(self, quantity: Quantity) -> bool:
        return known_unit(getattr(self, quantity)) in SIZES[quantity]

    @property
    def known(self) -> bool:
        return all(map(self.knows, QUANTITIES))

    def factors_to(self, other: "Units") -> tuple[float, float]:
        """For lengths, and for powers."""
        return factor("length", self.length, other.length), factor("power", self.power, other.power)


FRIIS_UNITS = Units("m", "mW")
"""The units of a data sheet."""
