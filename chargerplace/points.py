"""Devices and candidate sites, held as read-only arrays and checked once."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, fields
from functools import cached_property, partial
from itertools import count, islice
from typing import Any, ClassVar, NoReturn, Self, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

from chargerplace import checks, limits
from chargerplace.arrays import Bools, Floats, Ints
from chargerplace.errors import ItemError, ScenarioError, quoted


@dataclass(frozen=True, eq=False)
class Points:
    """Named positions. A subclass adds one array for each further column."""

    ids: tuple[str, ...]
    xy: Floats

    noun: ClassVar[str]
    prefix: ClassVar[str]
    limit: ClassVar[int]

    def __post_init__(self) -> None:
        limits.require(len(self.ids), self.limit, f"{self.noun}s")
        vars(self).update(ids=tuple(self.ids))
        self._check_ids()
        xy = _positions(self.xy, self.noun)
        if len(xy) != len(self):
            raise ScenarioError(f"There are {len(self)} {self.noun} ids for {len(xy)} positions.")
        for axis, name in enumerate("xy"):
            self._require(abs(xy[:, axis]) <= limits.LARGEST, xy[:, axis], name, checks.number)
        self._store(xy=xy)

    def __len__(self) -> int:
        return len(self.ids)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, type(self)):
            return NotImplemented
        pairs = zip(self.columns().values(), other.columns().values(), strict=True)
        return self is other or (self.ids == other.ids and all(np.array_equal(a, b) for a, b in pairs))

    @cached_property
    def index(self) -> dict[str, int]:
        """The position of each id."""
        return {name: k for k, name in enumerate(self.ids)}

    def columns(self) -> dict[str, NDArray[Any]]:
        """Every array, by field name."""
        return {field.name: getattr(self, field.name) for field in fields(self)[1:]}

    def take(self, rows: Ints) -> Self:
        """Only these rows."""
        return type(self)(tuple(self.ids[k] for k in rows), **{k: v[rows] for k, v in self.columns().items()})

    def extended(self, other: Self) -> Self:
        """These points, then the others."""
        added = other.columns()
        return type(self)(self.ids + other.ids, **{k: np.concatenate([v, added[k]]) for k, v in self.columns().items()})

    @classmethod
    def new_ids(cls, how_many: int, taken: Iterable[str] = ()) -> tuple[str, ...]:
        """Ids in the paper's style (c1, s1) that are not in use."""
        used = set(taken)
        names = (f"{cls.prefix}{k}" for k in count(len(used) + 1))
        return tuple(islice((name for name in names if name not in used), how_many))

    def fail(self, row: int, problem: str) -> NoReturn:
        """Refuse one point, by name."""
        name = quoted(self.ids[row]) if self.ids[row] else f"number {row + 1}"
        raise ItemError(f"{self.noun.capitalize()} {name}: {problem}", f"{self.noun}s", row)

    @classmethod
    def _named(cls, ids: Sequence[str] | None, how_many: int) -> tuple[str, ...]:
        if ids is None:
            return cls.new_ids(how_many)
        if isinstance(ids, str) or not isinstance(ids, Iterable):
            raise ScenarioError(f"The {cls.noun} ids must be a list.")
        return tuple(str(name) if isinstance(name, str | int | np.integer) else name for name in ids)

    def _check_ids(self) -> None:
        seen = set()
        for row, name in enumerate(self.ids):
            if not (isinstance(name, str) and name.isprintable() and len(name) <= limits.TEXT_CHARACTERS):
                self._check(row, name, "id", checks.text)
            if not name.strip():
                self.fail(row, "id must not be empty.")
            if name in seen:
                self.fail(row, f"duplicate id. Each {self.noun} needs an id of its own.")
            seen.add(name)

    def _check(self, row: int, value: object, name: str, check: Callable[[object, str], object]) -> None:
        try:
            check(value, name)
        except ScenarioError as error:
            self.fail(row, str(error))

    def _require(self, good: Bools, values: Floats, name: str, check: Callable[[object, str], object]) -> None:
        """Let `check` word the refusal of the first value that is not good."""
        if not good.all():
            row = int(np.argmin(good))
            self._check(row, values[row], name, check)

    def _column(self, values: ArrayLike, name: str) -> Floats:
        try:
            return np.broadcast_to(np.asarray(values, dtype=float), len(self)).copy()
        except (TypeError, ValueError, OverflowError):
            raise ScenarioError(
                f"{name} must be one number, or one for each of the {len(self)} {self.noun}s."
            ) from None

    def _store(self, **columns: NDArray[Any]) -> None:
        for column in columns.values():
            column.flags.writeable = False
        vars(self).update(columns)


@dataclass(frozen=True, eq=False)
class Devices(Points):
    """What is to be charged. Power past a device's demand is wasted."""

    demand: Floats

    noun = "device"
    prefix = "s"
    limit = limits.DEVICES

    def __post_init__(self) -> None:
        super().__post_init__()
        demand = self._column(self.demand, "demand")
        self._require((demand >= 0) & (demand <= limits.LARGEST), demand, "demand", partial(checks.number, low=0))
        self._store(demand=demand)

    @classmethod
    def at(cls, xy: ArrayLike = (), demand: ArrayLike = 0.02, ids: Sequence[str] | None = None) -> Self:
        """Devices at these positions. One demand may stand for all."""
        positions = _positions(xy, cls.noun)
        return cls(cls._named(ids, len(positions)), positions, cast(Any, demand))


@dataclass(frozen=True, eq=False)
class Sites(Points):
    """Where a charger may stand. `level` is the site's own: it counts if levels are fixed or the site is installed."""

    level: Ints
    installed: Bools
    excluded: Bools

    noun = "site"
    prefix = "c"
    limit = limits.SITES

    def __post_init__(self) -> None:
        super().__post_init__()
        level = self._column(self.level, "level")
        good = (level >= 1) & (level <= limits.LEVELS) & (level == np.floor(level))
        self._require(good, level, "level", partial(checks.whole, low=1, high=limits.LEVELS))
        installed = self._column(self.installed, "installed") != 0
        excluded = self._column(self.excluded, "excluded") != 0
        if (installed & excluded).any():
            self.fail(int(np.argmax(installed & excluded)), "it cannot be both installed and excluded.")
        self._store(level=level.astype(np.int64), installed=installed, excluded=excluded)

    @classmethod
    def at(
        cls,
        xy: ArrayLike = (),
        level: ArrayLike = 1,
        ids: Sequence[str] | None = None,
        installed: ArrayLike = False,
        excluded: ArrayLike = False,
    ) -> Self:
        """Sites at these positions. One value may stand for all."""
        positions = _positions(xy, cls.noun)
        return cls(cls._named(ids, len(positions)), positions, *cast(Any, (level, installed, excluded)))


def _positions(xy: ArrayLike, noun: str) -> Floats:
    try:
        result = np.array(xy, dtype=float, order="C")
    except (TypeError, ValueError, OverflowError):
        result = np.zeros(1)
    if result.size and (result.ndim != 2 or result.shape[1] != 2):
        raise ScenarioError(f"The {noun} positions must be a list of (x, y) pairs of numbers.")
    return result.reshape(-1, 2)
