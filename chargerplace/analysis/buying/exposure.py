"""An estimate of people's exposure: the power density of all chargers together, against a public limit.

Each charger gives k * EIRP / (4 pi R^2), less what its beam loses in that direction (FCC OET Bulletin 65). To stay on
the safe side, no threshold, margin or wall takes anything off.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from chargerplace.basics.arrays import Floats, Ints, tidy
from chargerplace.basics.errors import ScenarioError
from chargerplace.basics.wording import amount
from chargerplace.physics.beams import beam_gain
from chargerplace.planning.plan import Plan
from chargerplace.scenario.elevation import needs_floor_level
from chargerplace.scenario.scenario import Scenario
from chargerplace.scenario.units import FRIIS_UNITS

STANDARDS = {"ICNIRP": (400.0, 200.0), "FCC": (300.0, 150.0)}
"""From which frequency in MHz each limit is f / divisor W/m^2, up to 10 (47 CFR 1.1310; ICNIRP 2020, whole body)."""
REFLECTION = 2.56
"""The k that allows for a reflection from the ground."""
HEAD_METRES = 2.0

_PAIRS, _MAP_CELLS, _PEAK_SOURCES = 4_000_000, 20_000, 200


def limits_for(scenario: Scenario) -> dict[str, float]:
    """Each standard's limit in W/m^2, if it has one at the charger's frequency. The strictest comes first."""
    if scenario.data_sheet is None:
        raise ScenarioError("Exposure needs a data sheet, for the frequency and the radiated power.")
    frequency = scenario.data_sheet.frequency_mhz
    found = {name: min(frequency / by, 10.0) for name, (low, by) in STANDARDS.items() if low <= frequency <= 100_000}
    if not found:
        raise ScenarioError("Exposure is estimated only from 300 MHz to 100 GHz.")
    return found


def density(eirp_watts: Floats | float, metres: Floats | float) -> Floats:
    """In W/m^2, on the axis."""
    return REFLECTION * np.asarray(eirp_watts) / (4 * np.pi * np.maximum(metres, 1e-3) ** 2)


@dataclass(frozen=True, eq=False)
class Exposure:
    """Lengths are in the scenario's unit, and exposures are shares of the limit."""

    standard: str
    limit: float
    head: float
    """Above the floor."""
    eirp_watts: Floats
    keep_away: Floats
    """For each charger, the distance on its axis within which it alone passes the limit."""
    within_reach: Ints
    """The sites whose charger hangs no higher than a head. Close to these the limit is always passed."""
    peak: float
    """The highest share up to head height: infinite if a charger is within reach."""
    x: Floats
    y: Floats
    share: Floats
    """At head height, by row and column."""


def exposure(plan: Plan, standard: str) -> Exposure:
    """`standard` is one of `limits_for` the scenario."""
    scenario = plan.scenario
    if needs_floor_level(scenario):
        lowest = amount(scenario.devices.z.min(), scenario.units.length, 6)
        raise ScenarioError(
            f"The lowest device is at z = {lowest}, so the heights may be elevations, and it is not known where heads "
            "are. Give the floor's level (on the command line, --floor-level)."
        )
    limit, (metres, _) = limits_for(scenario)[standard], scenario.units.factors_to(FRIIS_UNITS)
    setup, head, eirp = plan.reach.setup.only(plan.chargers), HEAD_METRES / metres, _radiated_watts(plan)
    head_z = setup.floor_z + head

    def share_at(xy: Floats) -> Floats:
        points, parts = np.column_stack([xy, np.full(len(xy), head_z)]), []
        for part in np.array_split(points, 1 + len(points) * len(eirp) // (_PAIRS // 8)):
            offsets = part[:, None] - setup.sources
            gain = beam_gain(setup.antenna, setup.axes, offsets) if setup.antenna else 1.0
            parts.append((gain * density(eirp, metres * np.linalg.norm(offsets, axis=2))).sum(axis=1))
        return np.concatenate(parts) / limit

    columns, rows = scenario.field.grid_shape(int(np.clip(_PAIRS // max(1, len(eirp)), 100, _MAP_CELLS)))
    cells = scenario.field.grid(columns, rows)
    share, above = share_at(cells), tidy(setup.sources[:, 2]) - tidy(head_z)
    low = np.flatnonzero(above <= 0)
    if len(low):
        peak = np.inf
    else:
        # Power from above is highest where it first meets head height: beneath a charger, or out along its beam.
        near = np.argsort(-eirp / above**2)[:_PEAK_SOURCES]
        level = setup.axes[near, :2] / np.maximum(np.hypot(*setup.axes[near, :2].T), 1e-9)[:, None]
        out = np.tan(np.radians(np.arange(0, 90, 5)))[:, None, None] * level * above[near, None]
        starts = np.vstack([(setup.sources[near, :2] + out).reshape(-1, 2), cells[share.argmax()]])
        peak = _climbed(share_at, starts, float(above.min(initial=head)))
    keep_away = np.sqrt(density(eirp, 1.0) / limit) / metres
    grid = cells[:columns, 0], cells[::columns, 1], share.reshape(rows, columns)
    return Exposure(standard, limit, head, eirp, keep_away, plan.chargers[low], peak, *grid)


def _radiated_watts(plan: Plan) -> Floats:
    """Each charger's EIRP at its level. It needs a data sheet."""
    scenario = plan.scenario
    assert scenario.data_sheet is not None
    milliwatts = plan.site_levels[plan.chargers] * scenario.model.p_min * scenario.units.factors_to(FRIIS_UNITS)[1]
    return milliwatts / 1000 * 10 ** (scenario.data_sheet.charger_dbi / 10)


def _climbed(value_at: Callable[[Floats], Floats], starts: Floats, step: float) -> float:
    """The top of the hill on which the best start lies."""
    at, around = starts[value_at(starts).argmax()], np.mgrid[-2:3, -2:3].reshape(2, -1).T
    for size in step * 0.5 ** np.arange(1, 10):
        at = (at + size * around)[value_at(at + size * around).argmax()]
    return float(value_at(at[None])[0])
