"""A building: storeys that are each planned by themselves, with the same hardware and prices.

A concrete floor takes 9 to 16 dB near 900 MHz (ITU-R P.1238), so ignoring what passes through it errs on the safe side.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from itertools import count
from typing import Any, Self

import numpy as np

from chargerplace.basics import limits
from chargerplace.basics.errors import ScenarioError, quoted
from chargerplace.planning.document import Document
from chargerplace.scenario.conversion import converted
from chargerplace.scenario.editing import set_max_level
from chargerplace.scenario.readings import carried_over, without_readings
from chargerplace.scenario.scenario import Scenario
from chargerplace.scenario.units import QUANTITIES

SHARED = (
    "name",
    "units",
    "model",
    "antenna",
    "data_sheet",
    "margin_db",
    "scatter_db",
    "charger_cost",
    "currency",
    "costs",
)
"""The fields of a scenario whose change on one storey holds for all."""
_OWN_SETTINGS = ("max_cost", "previous", "max_changes")


@dataclass(frozen=True)
class Building:
    """A lone floor is a building of one storey, and is saved as a scenario file."""

    storeys: tuple[Document, ...]
    shown: int = 0

    def __post_init__(self) -> None:
        limits.require(len(self.storeys), limits.STOREYS, "storeys")
        if len(self.storeys) == 1:
            return
        for k, name in enumerate(names := self.names):
            if not name.strip():
                raise ScenarioError(f"Storey number {k + 1} needs a name.")
            if name in names[:k]:
                raise ScenarioError(f"Two storeys are called {quoted(name)}. Give each a name of its own.")
        if len({one.scenario.currency for one in self.storeys}) > 1:
            raise ScenarioError("The storeys have different currencies, so they cannot share one bill.")

    @classmethod
    def of(cls, scenarios: Sequence[Scenario], like: Document) -> Self:
        """These storeys, with the settings of `like` as far as storeys share them."""
        unset: dict[str, Any] = dict.fromkeys(_OWN_SETTINGS)
        settings = replace(like.settings, **unset)
        return cls(tuple(Document(like.scenario, settings).with_scenario(one) for one in scenarios))

    @property
    def document(self) -> Document:
        """The storey on show."""
        return self.storeys[self.shown]

    @property
    def names(self) -> list[str]:
        return [one.scenario.storey for one in self.storeys]

    def with_document(self, document: Document) -> Self:
        """With the storey on show edited. The others follow in whatever is shared."""
        storeys = (
            document if k == self.shown else _following(one, self.document, document)
            for k, one in enumerate(self.storeys)
        )
        return replace(self, storeys=tuple(storeys))

    def edited(self, change: Callable[[Scenario], Scenario]) -> Self:
        """With the same edit made on every storey."""
        return replace(self, storeys=tuple(one.with_scenario(change(one.scenario)) for one in self.storeys))

    def with_storey(self, name: str = "") -> Self:
        """With an empty storey on top, which is then on show. A storey without a name gets a number."""
        old = self.document.scenario
        names = [one or "Storey 1" for one in self.names]
        name = name or next(new for k in count(len(names) + 1) if (new := f"Storey {k}") not in names)
        empty = Scenario(storey=name, **{key: getattr(old, key) for key in (*SHARED, "field", "budget", "defaults")})
        named = self.edited(lambda scenario: scenario if scenario.storey else scenario.replace(storey=names[0]))
        return type(self)(named.storeys + self.of([empty], self.document).storeys, len(self.storeys))

    def renamed(self, name: str) -> Self:
        """With this name for the storey on show."""
        return self.with_document(self.document.with_scenario(self.document.scenario.replace(storey=name)))

    def without_shown(self) -> Self:
        if len(self.storeys) == 1:
            raise ScenarioError("The only storey cannot be removed.")
        return type(self)(self.storeys[: self.shown] + self.storeys[self.shown + 1 :], max(0, self.shown - 1))


@contextmanager
def errors_on(storey: str) -> Iterator[None]:
    """Name the storey in any error of this block."""
    try:
        yield
    except ScenarioError as error:
        raise ScenarioError(f"On the storey {quoted(storey)}: {error}") from None


def _following(other: Document, before: Document, after: Document) -> Document:
    """Another storey, after an edit that turned `before` into `after`."""
    old, new, scenario = before.scenario, after.scenario, other.scenario
    if changes := _changes(old, new, SHARED):
        with errors_on(scenario.storey):
            scenario = converted(scenario, new.units) if _was_converted(old, new) else scenario
            scenario = set_max_level(scenario, new.model.max_level) if "model" in changes else scenario
            scenario = without_readings(scenario) if old.data_sheet and changes.get("data_sheet") else scenario
            edited = scenario.replace(**changes)
            other = other.with_scenario(carried_over(scenario, edited) if "units" in changes else edited)
    options = _changes(before.settings, after.settings, list(vars(after.settings).keys() - _OWN_SETTINGS))
    return replace(other, settings=replace(other.settings, **options)) if options else other


def _changes(old: object, new: object, names: Sequence[str]) -> dict[str, Any]:
    return {name: getattr(new, name) for name in names if getattr(new, name) != getattr(old, name)}


def _was_converted(old: Scenario, new: Scenario) -> bool:
    """Whether the numbers changed with the units, and were not just given the unit that they were in all along."""
    changed = [one for one in QUANTITIES if getattr(old.units, one) != getattr(new.units, one)]
    if not changed or not all(old.units.knows(one) and new.units.knows(one) for one in changed):
        return False
    same_powers = old.budget == new.budget and np.array_equal(old.devices.demand, new.devices.demand)
    return old.field != new.field if "length" in changed else not same_powers
