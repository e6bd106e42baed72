"""Which candidates a search is offered: at first, around the chargers of a plan, and for devices that are short."""

from abc import ABC, abstractmethod
from dataclasses import replace

import numpy as np
from scipy.spatial import cKDTree

from chargerplace.analysis.buying.placing.aiming import AIMS_PER_SITE
from chargerplace.analysis.buying.placing.grazing import Grazing
from chargerplace.analysis.buying.placing.positions import Candidates, distinct, with_aims
from chargerplace.analysis.buying.placing.space import Space
from chargerplace.basics.arrays import Bools, Floats
from chargerplace.physics.beams import axes_of
from chargerplace.physics.reach import links_above
from chargerplace.physics.setup import Setup
from chargerplace.planning.plan import CoverPlan
from chargerplace.planning.solving import cover_plan
from chargerplace.scenario.points import Sites

_PER_RANGE, _PER_RANGE_AIMED = 10, 5
"""How many positions the finest lattice has over a charger's range."""
_AIMS_PER_POSITION = 6
_VARIANTS = 40
_REPAIRS, _REPAIRS_EACH = 400, (4, 64)
_CELLS_PER_RANGE = 6
_THIN = 3
"""A device is thinly served if all the candidates together give it less than this many times its need."""


class Proposer(ABC):
    given: Sites
    """The sites that stay as they are."""
    resolution = apart = 0.0
    """The least distance between two candidates, and between a new charger and any other."""

    def __init__(self, before: CoverPlan) -> None:
        self.before, self.setup, self.generator = before, before.reach.setup, np.random.default_rng(before.asked.seed)
        scenario, model = before.scenario, self.setup.weakened
        self.devices, self.radius = scenario.devices, model.search_radius()
        installed = cover_plan(scenario, scenario.installed_levels, before.asked, before.reach)
        self.asking = ~installed.full
        """The devices that new chargers are for."""
        self.needs = np.maximum(installed.needs - installed.at_spots, installed.needs / 10)
        usual = np.median(installed.needs[self.asking[self.devices.spots.owner]]) if self.asking.any() else 0.0
        serves = replace(model, p_th=max(model.p_th, usual)).radius(model.max_level)
        side = scenario.field.including(self.devices.spots.xy).side
        self.range = float(np.clip(serves, min(self.radius, side) / 8, side))
        """The distance at which one charger serves a usual device."""

    @abstractmethod
    def first(self, sample: Bools, pairs: int) -> tuple[Candidates, bool]:
        """Candidates that make about this many pairs with these devices, and whether finer ones would be no use."""

    @abstractmethod
    def _moved(self, candidates: Candidates, step: float) -> Candidates: ...

    @abstractmethod
    def _near(self, targets: Floats, each: int) -> tuple[Candidates, Floats]:
        """Up to `each` candidates near each target, and the target that each is for."""

    def around(self, chosen: Candidates, step: float) -> Candidates:
        """Variants of each, moved and turned by about this share of the range and the beam, or half of it."""
        found, many = chosen[:0], chosen[np.tile(np.arange(len(chosen)), _VARIANTS // 2)]
        for share in (step / 2, step):
            variants = many
            if self.setup.antenna:
                axes, turn = axes_of(many.aim_deg, many.tilt_deg), np.radians(min(self.setup.antenna.beam_deg, 90))
                variants = many.turned_to(axes + self.generator.normal(0, share * turn, axes.shape))
            found += self._moved(variants, share * self.range)
        return self._shuffled(found)

    def repairs(self, short: Bools) -> Candidates:
        """Candidates near these devices, aimed at them."""
        targets = self._serving(self.spread(short))[0].targets
        near, targets = self._near(targets, int(np.clip(_REPAIRS // max(1, len(targets)), *_REPAIRS_EACH)))
        return self._shuffled(near.turned_to(targets - near.xyz) if self.setup.antenna else near)

    def spread(self, devices: Bools, most: int | None = None) -> Bools:
        """Some of these devices: from each small cell of space, the one that needs most."""
        rows = self.generator.permutation(np.flatnonzero(devices))
        rows = rows[np.argsort(-self.devices.demand[rows], kind="stable")]
        cells = np.floor(self.setup.targets[self.devices.spots.first[rows]] * _CELLS_PER_RANGE / self.range)
        kept = self.generator.permutation(rows[np.unique(cells, axis=0, return_index=True)[1]])
        return np.isin(np.arange(len(devices)), kept[:most])

    def _shuffled(self, candidates: Candidates) -> Candidates:
        """So that every part of the floor keeps some if the pool is cut short."""
        return candidates[self.generator.permutation(len(candidates))]

    def _serving(self, devices: Bools) -> tuple[Setup, Floats]:
        rows = devices[self.devices.spots.owner] & (self.needs > 0)
        return replace(self.setup, targets=self.setup.targets[rows]), self.needs[rows]


class NewPositions(Proposer):
    def __init__(self, before: CoverPlan, space: Space) -> None:
        super().__init__(before)
        self.space, self.given = space, before.scenario.sites
        self.resolution, self.apart = space.near, space.apart
        self._grazing = Grazing(space, self.setup.targets[:, :2], self.radius)

    def first(self, sample: Bools, pairs: int) -> tuple[Candidates, bool]:
        (setup, needs), space, has_beam = self._serving(sample), self.space, self.setup.antenna is not None
        aims, per_range = (_AIMS_PER_POSITION, _PER_RANGE_AIMED) if has_beam else (1, _PER_RANGE)
        finest = min(self.range / per_range, space.scenario.field.side / 12)
        area = min(np.pi * self.radius**2, space.area.area)
        spacing = float(np.clip(np.sqrt(len(needs) * area * aims / pairs), finest, self.range))
        xy = space.lattice(spacing, setup.targets[:, :2], min(self.radius, 4 * self.range))
        found = with_aims(Candidates.at(xy, space.z), setup, needs, aims, self.generator)
        if has_beam:  # Several aims cannot hang at one position.
            found = self._scattered(found, spacing / 4)
        found = self._shuffled(self._clear_of_corners(distinct(found, setup, needs, 1 + self.before.asked.survive)))
        return self.repairs(self._thinly_served(sample, found)) + found, spacing <= finest and not has_beam

    def _thinly_served(self, sample: Bools, candidates: Candidates) -> Bools:
        """Such as a device in a small room, which the lattice has missed."""
        (setup, needs), owner = self._serving(sample), self.devices.spots.owner
        _, row, power = links_above(candidates.lighting(setup), setup.model.p_th)
        is_thin = np.bincount(row, np.minimum(power / needs[row], 1), len(needs)) < _THIN
        return np.isin(np.arange(len(sample)), owner[sample[owner] & (self.needs > 0)][is_thin])

    def _moved(self, candidates: Candidates, step: float) -> Candidates:
        return self._clear_of_corners(self._scattered(candidates, step))

    def _near(self, targets: Floats, each: int) -> tuple[Candidates, Floats]:
        spread = np.tile(np.geomspace(self.space.near, self.range / 4, each), len(targets))[:, None]
        targets = np.repeat(targets, each, axis=0)
        xy, allowed = self.space.nearest(targets[:, :2] + spread * self.generator.normal(size=(len(targets), 2)))
        xy, kept = self._grazing.avoided(xy[allowed], self.generator)
        return Candidates.at(xy[kept], self.space.z), targets[allowed][kept]

    def _scattered(self, candidates: Candidates, step: float) -> Candidates:
        xy, allowed = self.space.nearest(candidates.xy + self.generator.normal(0, step, candidates.xy.shape))
        return candidates.moved_to(xy)[allowed]

    def _clear_of_corners(self, candidates: Candidates) -> Candidates:
        xy, kept = self._grazing.avoided(candidates.xy, self.generator)
        return candidates.moved_to(xy)[kept]


class OtherAims(Proposer):
    """For the scenario's own sites."""

    def __init__(self, before: CoverPlan) -> None:
        super().__init__(before)
        sites = before.scenario.sites
        rows = np.flatnonzero(~(sites.installed | before.scenario.barred))
        self.given = sites.take(np.flatnonzero(sites.installed))
        self.own = Candidates(self.setup.sources[rows], sites.aim_deg[rows], sites.tilt_deg[rows], rows)
        self._tree = cKDTree(self.own.xyz)

    def first(self, sample: Bools, pairs: int) -> tuple[Candidates, bool]:
        aims = with_aims(self.own, *self._serving(sample), AIMS_PER_SITE, self.generator)
        return self._shuffled(aims + self.own), False

    def _moved(self, candidates: Candidates, step: float) -> Candidates:
        """To the nearest site."""
        near = self._tree.query(candidates.xyz + self.generator.normal(0, step, candidates.xyz.shape))[1]
        return replace(self.own[near], aim_deg=candidates.aim_deg, tilt_deg=candidates.tilt_deg)

    def _near(self, targets: Floats, each: int) -> tuple[Candidates, Floats]:
        count = min(_REPAIRS_EACH[0], len(self.own))
        nearest = self._tree.query(targets, [*range(1, count + 1)])[1]
        return self.own[nearest.ravel()], np.repeat(targets, count, axis=0)
