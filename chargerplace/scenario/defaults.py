"""What Plan my floor was told, for the points that are added later, and what it filled in by itself."""

from dataclasses import dataclass

from chargerplace.basics import checks
from chargerplace.basics.arrays import tidy
from chargerplace.scenario.units import Quantity, Units, factor


@dataclass(frozen=True)
class Defaults:
    """The need and the heights are real quantities, so they keep their units whichever the scenario has."""

    demand_uw: float | None = None
    device_height_m: float | None = None
    """Above the floor, as is the chargers'."""
    charger_height_m: float | None = None
    device: str = ""
    """The kind of device that the need follows from, as a key of `needs.DEVICE_TYPES`."""
    report_seconds: float | None = None
    budget: float | None = None
    """The power budget that the route chose. Any other is the user's own."""
    placed: str = ""
    """A digest of the chargers that the route placed, which tells whether the user has since worked on them."""

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            if name in ("device", "placed"):
                checks.text(value, f'"{name}" in the defaults')
            elif value is not None:
                check = checks.positive if name == "report_seconds" else checks.number
                vars(self)[name] = check(value, f'"{name}" in the defaults')
        checks.number(self.demand_uw or 0, '"demand_uw" in the defaults', 0)

    def demand(self, units: Units) -> float | None:
        return _in_units(self.demand_uw, "power", "µW", units)

    def height(self, kind: str, units: Units) -> float | None:
        """That of the "devices" or of the "sites"."""
        return _in_units(self.charger_height_m if kind == "sites" else self.device_height_m, "length", "m", units)


def _in_units(value: float | None, quantity: Quantity, unit: str, units: Units) -> float | None:
    if value is None or not units.knows(quantity):
        return None
    return float(tidy(value * factor(quantity, unit, getattr(units, quantity))))
