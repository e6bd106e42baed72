"""A column of a list of points, declared once.

The checks, the scenario file, the editable tables, the importer, unit conversion and the saved plan's check all follow
from the declarations in points.py.
"""

import dataclasses
import math
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from chargerplace.basics import checks, limits
from chargerplace.basics.arrays import Bools, Floats

Measure = Literal["", "length", "power"]


@dataclass(frozen=True)
class Column:
    title: str
    default: float = 0.0
    """NaN for a column that may be left blank."""
    kind: Literal["number", "whole", "flag"] = "number"
    low: float = -limits.LARGEST
    high: float = limits.LARGEST
    measure: Measure = ""
    """Which of the scenario's units it is in."""
    in_file: Literal["required", "always", "if set"] = "if set"
    """Whether a file must give it, and else whether it is written at its default too."""
    name: str = ""
    """Its key in a file, and its attribute. It comes from the field that the column is declared as."""

    @property
    def may_be_blank(self) -> bool:
        return math.isnan(self.default)

    def check(self, value: object, name: str = "") -> float:
        """One value, or a refusal that names it."""
        if self.kind == "whole":
            return checks.whole(value, name or self.name, int(self.low), int(self.high))
        return checks.number(value, name or self.name, self.low, self.high)

    def accepts(self, values: Floats) -> Bools:
        if self.kind == "flag":
            return np.ones(len(values), dtype=bool)
        good = (values >= self.low) & (values <= self.high) & (self.kind != "whole" or values == np.floor(values))
        return good | (self.may_be_blank & np.isnan(values))

    def typed(self, values: Floats) -> NDArray[Any]:
        return values.astype({"number": np.float64, "whole": np.int64, "flag": np.bool_}[self.kind])

    def is_set(self, values: NDArray[Any]) -> Bools:
        """Where the values are not the default."""
        return ~np.isnan(values) if self.may_be_blank else values != self.default

    def listed(self, values: NDArray[Any]) -> list[Any]:
        """The values as plain data, with None for a blank."""
        return [None if math.isnan(v) else v for v in values.tolist()] if self.may_be_blank else values.tolist()


def column(title: str, default: float = 0.0, **options: Any) -> Any:
    """Declare a field of a Points class as a column."""
    return dataclasses.field(default=default, metadata={"column": Column(title, default, **options)})


AXES = tuple(Column(name, measure="length", in_file="required", name=name) for name in "xy")
