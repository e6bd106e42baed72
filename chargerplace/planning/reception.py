"""What devices get and what they need. Under `cover`, the rectifier, the readings and a chance all enter here."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from scipy.spatial import cKDTree

from chargerplace.basics.arrays import Bools, Floats, Ints
from chargerplace.physics.reach import Reach, reach_in
from chargerplace.physics.setup import Setup
from chargerplace.physics.table import PowerTable
from chargerplace.planning.settings import Settings
from chargerplace.scenario.data_sheet import DataSheet
from chargerplace.scenario.model import TIE
from chargerplace.scenario.readings import in_force
from chargerplace.scenario.scenario import Scenario
from chargerplace.scenario.units import factor

USUAL_SCATTER_DB = 4.5
"""Indoors, from a fit to 972 links in one office at 2.4 GHz."""


def scatter_of(scenario: Scenario) -> float:
    return USUAL_SCATTER_DB if scenario.scatter_db is None else scenario.scatter_db


def unit_in_metres(scenario: Scenario) -> float | None:
    """Links correlate by their chargers' distance in metres. Without a known unit they are independent."""
    return factor("length", scenario.units.length, "m") if scenario.units.knows("length") else None


def cover_setup(scenario: Scenario, settings: Settings) -> Setup:
    """The table's inputs under `cover`: a rectifier has its own threshold, and a chance takes the margin's place."""
    setup = Setup.of(scenario)
    if sheet := _rectifying(scenario):
        setup = replace(setup, model=replace(setup.model, p_th=sheet.faintest_link_mw / _radio_mw(scenario, sheet)))
    return setup if settings.chance is None else replace(setup, margin_db=0.0)


def after_rectifier(scenario: Scenario, power: Floats) -> Floats:
    """What a device gets from a sum of the table's powers."""
    if not (sheet := _rectifying(scenario)):
        return power
    return sheet.output_mw(power * _radio_mw(scenario, sheet)) * factor("power", "mW", scenario.units.power)


def before_rectifier(scenario: Scenario, output: Floats) -> Floats:
    """The least sum of the table's powers from which a device gets this much."""
    if not (sheet := _rectifying(scenario)):
        return output
    return sheet.least_input_mw(output * factor("power", scenario.units.power, "mW")) / _radio_mw(scenario, sheet)


def _rectifying(scenario: Scenario) -> DataSheet | None:
    return scenario.data_sheet if scenario.data_sheet and scenario.data_sheet.rectifier else None


def _radio_mw(scenario: Scenario, sheet: DataSheet) -> float:
    """The radio power behind one unit of the model's power."""
    return factor("power", scenario.units.power, "mW") / sheet.efficiency


def _readings_of(scenario: Scenario) -> Floats:
    """Each row's reading on the table's scale, or NaN. One that meets the demand meets the need, and no other does."""
    readings, demand = in_force(scenario)[scenario.devices.spots.owner], scenario.devices.spot_demand
    if not _rectifying(scenario):
        return readings
    # All that is less than the rectifier's first output has the same least input. Such a reading counts in proportion.
    sums = before_rectifier(scenario, np.nan_to_num(readings))
    gives = after_rectifier(scenario, sums)
    sums *= np.divide(readings, gives, out=readings.copy(), where=gives > 0)
    return np.where(readings >= demand * (1 - TIE), np.maximum(sums, before_rectifier(scenario, demand)), sums)


@dataclass(frozen=True, eq=False)
class Reception:
    scenario: Scenario
    reach: Reach
    needs: Floats
    """For each row of the table."""
    readings: Floats
    """What the installed chargers really give each row, or NaN where the model says."""

    @classmethod
    def on_paper(cls, scenario: Scenario, reach: Reach) -> Self:
        demand = scenario.devices.spot_demand
        return cls(scenario, reach, demand, np.full(len(demand), np.nan))

    @classmethod
    def under_cover(cls, scenario: Scenario, settings: Settings, previous: Reach | None = None) -> Self:
        reach = reach_in(cover_setup(scenario, settings), previous)
        return cls(scenario, reach, before_rectifier(scenario, scenario.devices.spot_demand), _readings_of(scenario))

    @property
    def is_read(self) -> Bools:
        return ~np.isnan(self.readings)

    def is_replaced(self, site: Ints, row: Ints) -> Bools:
        """Which of these links a reading stands in for."""
        return self.scenario.sites.installed[site] & self.is_read[row]

    @cached_property
    def read_links(self) -> tuple[Ints, Ints, Floats]:
        """The readings as site, row and power. Each is shared among the installed chargers as the model's power is.

        Where the model has no link, the nearest charger gives it all. Only the loss of a charger depends on this.
        """
        setup, levels = self.reach.setup, self.scenario.installed_levels
        site, row, power = self.reach.table.links(np.arange(len(levels)), levels)
        kept = self.is_read[row]
        site, row, power = site[kept], row[kept], power[kept]
        if len(unlinked := np.setdiff1d(np.flatnonzero(self.is_read), row)):
            installed = np.flatnonzero(levels)
            nearest = installed[cKDTree(setup.sources[installed]).query(setup.targets[unlinked])[1]]
            site, row, power = np.r_[site, nearest], np.r_[row, unlinked], np.r_[power, np.ones(len(unlinked))]
        power = self.readings[row] * (power / np.bincount(row, power)[row])
        return site[power > 0], row[power > 0], power[power > 0]

    @cached_property
    def table(self) -> PowerTable:
        """The reach's table, with the readings in place of the model's links from the installed chargers."""
        table, (read_site, read_row, power) = self.reach.table, self.read_links
        if not self.is_read.any():
            return table
        site, level = table.sites_and_first_levels()
        kept = ~self.is_replaced(site, table.device)
        return PowerTable.of(
            np.r_[site[kept], read_site],
            np.r_[table.device[kept], read_row],
            np.r_[table.base[kept], power / self.scenario.sites.level[read_site]],
            np.r_[level[kept], np.ones_like(read_site)],
            (len(table.end), table.device_count, table.max_level),
        )

    def fed(self, levels: Ints, survive: int = 0) -> Bools:
        """The rows that get their need, without scatter. With `survive`, even without their strongest link."""
        power = self.table.received_after_loss(levels) if survive else self.table.received(levels)
        return power >= self.needs * (1 - TIE)

    def spare_db(self, levels: Ints) -> Floats:
        """By how many dB all of a row's links could weaken before it lacks its need. NaN if it gets or needs nothing.

        As links weaken the faintest drop below the threshold, so it is the best over keeping only the k strongest.
        """
        site, row, power = self.table.links(np.arange(len(levels)), levels)
        above = np.where(self.is_replaced(site, row), np.inf, power / self.reach.setup.model.p_th)
        order = np.lexsort((-above, row))
        row, total, above = row[order], power[order], above[order]
        rank = np.arange(len(row)) - np.searchsorted(row, row)
        for k in range(1, rank.max(initial=0) + 1):
            at = np.flatnonzero(rank == k)
            total[at] += total[at - 1]
        room = np.zeros(len(self.needs))
        with np.errstate(divide="ignore"):
            np.maximum.at(room, row, np.minimum(above, total / self.needs[row]))
            return np.where((room > 0) & (self.needs > 0), 10 * np.log10(room), np.nan)
