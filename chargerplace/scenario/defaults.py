"""What Plan my floor was told, for the points that are added later, and what it filled in by itself."""

from dataclasses import dataclass

from chargerplace.basics import checks
from chargerplace.basics.arrays import tidy
from chargerplace.basics.errors import ScenarioError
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
    missing: tuple[str, ...] = ()
    """What the imported files lacked and nobody has given since: "demand", or the heights of "devices" or "sites"."""
    budget: float | None = None
    """The power budget that the route chose. Any other is the user's own."""
    placed: str = ""
    """A digest of the chargers that the route placed, which tells whether the user has since worked on them."""

    def __post_init__(self) -> None:
        if not isinstance(self.missing, list | tuple):
            raise ScenarioError('"missing" in the defaults must be a list in square brackets.')
        for name, value in vars(self).items():
            where = f'"{name}" in the defaults'
            if name == "missing":
                vars(self)[name] = tuple(checks.text(one, where) for one in value)
            elif name in ("device", "placed"):
                checks.text(value, where)
            elif value is not None:
                vars(self)[name] = checks.number(value, where, 0)

    def demand(self, units: Units) -> float | None:
        return _in_units(self.demand_uw, "power", "µW", units)

    def height(self, kind: str, units: Units) -> float | None:
        """That of the "devices" or of the "sites"."""
        return _in_units(self.charger_height_m if kind == "sites" else self.device_height_m, "length", "m", units)


def _in_units(value: float | None, quantity: Quantity, unit: str, units: Units) -> float | None:
    if value is None or not units.knows(quantity):
        return None
    return float(tidy(value * factor(quantity, unit, getattr(units, quantity))))
