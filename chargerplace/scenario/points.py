"""Devices and candidate sites, held as read-only arrays and checked once."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from functools import cache, cached_property, lru_cache
from itertools import count, islice
from typing import Any, ClassVar, NoReturn, Self, TypeGuard, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

from chargerplace.basics import checks, limits
from chargerplace.basics.arrays import Bools, Floats, Ints, tidy
from chargerplace.basics.errors import ItemError, ScenarioError, quoted
from chargerplace.scenario.columns import AXES, Column, column
from chargerplace.scenario.placement import Placement
from chargerplace.scenario.stays import Spots, checked_route


@dataclass(frozen=True, eq=False)
class Points:
    """Named positions. A subclass declares its further columns, each of which becomes an array."""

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
        given = {"x": xy[:, 0], "y": xy[:, 1]} | self.arrays()
        columns = {one.name: self._checked(one, given[one.name]) for one in self.declared()}
        self._store(xy=xy, **{name: values for name, values in columns.items() if name not in ("x", "y")})

    def __len__(self) -> int:
        return len(self.ids)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, type(self)):
            return NotImplemented
        pairs = zip(self.arrays().values(), other.arrays().values(), strict=True)
        return self is other or (
            self.ids == other.ids and all(np.array_equal(a, b, a.dtype.kind == "f") for a, b in pairs)
        )

    @cached_property
    def index(self) -> dict[str, int]:
        """The position of each id."""
        return _rows_by_id(self.ids)

    @classmethod
    @cache
    def declared(cls) -> tuple[Column, ...]:
        """Every column but the id, x and y first."""
        return (*AXES, *(replace(one.metadata["column"], name=one.name) for one in fields(cls) if one.metadata))

    @classmethod
    def of(cls, ids: Sequence[str] | None, columns: Mapping[str, Any]) -> Self:
        """Points from their columns by name. One value may stand for all, and a missing column takes its default."""
        xy = np.column_stack([columns["x"], columns["y"]])
        return cls(cls._named(ids, len(xy)), xy, **{k: v for k, v in columns.items() if k not in ("x", "y")})

    def values(self, name: str) -> NDArray[Any]:
        """The column of this name."""
        return self.xy[:, "xy".index(name)] if name in ("x", "y") else getattr(self, name)

    def extras(self) -> dict[str, NDArray[Any]]:
        """The arrays that are not columns of numbers."""
        return {one.name: getattr(self, one.name) for one in fields(self)[2:] if not one.metadata}

    def placed(self, placement: Placement, rows: Ints | slice = slice(None)) -> Self:
        """With these rows moved."""
        xy = self.xy.copy()
        xy[rows] = tidy(placement.apply(xy[rows]))
        return replace(self, xy=xy)

    def arrays(self) -> dict[str, NDArray[Any]]:
        """Every array, by field name."""
        return {field.name: getattr(self, field.name) for field in fields(self)[1:]}

    def take(self, rows: Ints) -> Self:
        """Only these rows."""
        return type(self)(tuple(self.ids[k] for k in rows), **{k: v[rows] for k, v in self.arrays().items()})

    def extended(self, other: Self) -> Self:
        """These points, then the others."""
        added = other.arrays()
        return type(self)(self.ids + other.ids, **{k: np.concatenate([v, added[k]]) for k, v in self.arrays().items()})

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

    def _checked(self, one: Column, given: ArrayLike) -> NDArray[Any]:
        try:
            values = np.broadcast_to(np.asarray(given, dtype=float), len(self))
        except (TypeError, ValueError, OverflowError):
            raise ScenarioError(
                f"{one.name} must be one number, or one for each of the {len(self)} {self.noun}s."
            ) from None
        if not (good := one.accepts(values)).all():
            row = int(np.argmin(good))
            self._check(row, values[row], one.name, one.check)
        typed = one.typed(values)
        return given if _is_frozen_like(given, typed) else typed

    def _store(self, **columns: NDArray[Any]) -> None:
        for values in columns.values():
            values.flags.writeable = False
        vars(self).update(columns)


@dataclass(frozen=True, eq=False)
class Devices(Points):
    """What is to be charged. Power past a device's demand is wasted."""

    demand: Floats = column("Demand (P)", 0.02, low=0, measure="power", in_file="required")
    z: Floats = column("Height", measure="length")
    critical: Bools = column("Critical", kind="flag")
    measured: Floats = column("Measured", math.nan, low=0, measure="power")
    """What it was seen to get from the installed chargers together. `readings.in_force` says if that still holds."""
    stays: NDArray[Any] = ()  # type: ignore[assignment]
    """A Route for each. Where there is one, it replaces x and y in every calculation."""

    noun = "device"
    prefix = "s"
    limit = limits.DEVICES

    def __post_init__(self) -> None:
        super().__post_init__()
        routes = np.empty(len(self), dtype=object)
        routes.fill(())
        if len(self.stays) not in (0, len(self)):
            raise ScenarioError(f"There are {len(self.stays)} lists of stays for {len(self)} devices.")
        limits.require(sum(map(len, filter(None, self.stays))), limits.DEVICES, "stays")
        for row, stays in enumerate(self.stays):
            try:
                routes[row] = checked_route(stays) if stays else ()
            except ScenarioError as error:
                self.fail(row, str(error))
        self._store(stays=routes)
        if self.moving.any():
            limits.require(len(self.spots.xy), limits.DEVICES, "devices, with each stay counted as one")

    @cached_property
    def moving(self) -> Bools:
        return self.stays.astype(bool)

    @cached_property
    def spots(self) -> Spots:
        return Spots.of(self.xy, self.stays)

    @property
    def places(self) -> Floats:
        """One for each device: where it is, or else its first stay."""
        return self.spots.xy[self.spots.first]

    @property
    def spot_demand(self) -> Floats:
        return self.demand[self.spots.owner]

    def placed(self, placement: Placement, rows: Ints | slice = slice(None)) -> Self:
        routes, chosen = self.stays.copy(), np.arange(len(self))[rows]
        for row in chosen[self.moving[chosen]]:
            stays = np.array(routes[row])
            routes[row] = np.column_stack([tidy(placement.apply(stays[:, :2])), stays[:, 2]]).tolist()
        return replace(super().placed(placement, rows), stays=routes)

    @classmethod
    def at(cls, xy: ArrayLike = (), demand: ArrayLike = 0.02, ids: Sequence[str] | None = None, **more: Any) -> Self:
        """Devices at these positions. One demand may stand for all."""
        positions = _positions(xy, cls.noun)
        return cls(cls._named(ids, len(positions)), positions, cast(Any, demand), **more)


@dataclass(frozen=True, eq=False)
class Sites(Points):
    """Where a charger may stand. `level` is the site's own: it counts if levels are fixed or the site is installed."""

    level: Ints = column("Own level", 1, kind="whole", low=1, high=limits.LEVELS, in_file="always")
    installed: Bools = column("Installed", kind="flag")
    excluded: Bools = column("Ruled out", kind="flag")
    z: Floats = column("Height", measure="length")
    aim_deg: Floats = column("Aim, °", low=-360, high=360)
    """The beam's axis, counter-clockwise from +x."""
    tilt_deg: Floats = column("Tilt, °", low=-90, high=90)
    """Down from level: 90 points at the floor."""
    cost: Floats = column("Price", math.nan, low=0)
    """Replaces the scenario's price of a charger."""

    noun = "site"
    prefix = "c"
    limit = limits.SITES

    def __post_init__(self) -> None:
        super().__post_init__()
        if (both := self.installed & self.excluded).any():
            self.fail(int(np.argmax(both)), "it cannot be both installed and excluded.")

    @classmethod
    def at(cls, xy: ArrayLike = (), level: ArrayLike = 1, ids: Sequence[str] | None = None, **more: Any) -> Self:
        """Sites at these positions. One value may stand for all."""
        positions = _positions(xy, cls.noun)
        return cls(cls._named(ids, len(positions)), positions, cast(Any, level), **more)


@lru_cache(maxsize=8)
def _rows_by_id(ids: tuple[str, ...]) -> dict[str, int]:
    """Cached, so that the steps of an undo history share one."""
    return {name: k for k, name in enumerate(ids)}


def _is_frozen_like(given: object, typed: NDArray[Any]) -> TypeGuard[NDArray[Any]]:
    """Whether this is a column of other points, which an edit that leaves it alone can share."""
    if not isinstance(given, np.ndarray) or given.flags.writeable or not given.flags.owndata:
        return False
    return (given.shape, given.dtype) == (typed.shape, typed.dtype)


def _positions(xy: ArrayLike, noun: str) -> Floats:
    try:
        result = np.array(xy, dtype=float, order="C")
    except (TypeError, ValueError, OverflowError):
        result = np.zeros(1)
    if result.size and (result.ndim != 2 or result.shape[1] != 2):
        raise ScenarioError(f"The {noun} positions must be a list of (x, y) pairs of numbers.")
    return result.reshape(-1, 2)
