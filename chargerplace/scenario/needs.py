"""What a device needs, from what it is and how often it reports."""

from dataclasses import dataclass

from chargerplace.scenario.scenario import Scenario
from chargerplace.scenario.units import Units, factor

INTERVALS = {
    1: "every second",
    10: "every 10 seconds",
    60: "once a minute",
    600: "every 10 minutes",
    3600: "once an hour",
    21_600: "4 times a day",
    86_400: "once a day",
    604_800: "once a week",
}
"""By their length in seconds."""


@dataclass(frozen=True)
class DeviceType:
    title: str
    verb: str
    report_uj: float
    asleep_uw: float
    intervals: tuple[int, ...]
    usual_interval: int
    source: str

    def demand_uw(self, seconds: float) -> float:
        """The mean power at one report in so many seconds, to the three digits that the sources bear.

        >>> DEVICE_TYPES["bluetooth"].demand_uw(60), DEVICE_TYPES["label"].demand_uw(86_400)
        (5.18, 3.59)
        """
        return float(f"{self.asleep_uw + self.report_uj / seconds:.3g}")


DEVICE_TYPES = {
    "bluetooth": DeviceType(
        "Bluetooth sensor",
        "reports",
        29.0,
        4.7,
        (1, 10, 60, 600, 3600),
        60,
        "An nRF52832 takes 29 µJ a packet and 4.7 µW asleep (em-foundation/BlueJoule). What it senses comes on top.",
    ),
    "label": DeviceType(
        "E-paper shelf label",
        "is updated",
        310_000.0,
        0.0,
        (3600, 21_600, 86_400, 604_800),
        86_400,
        "An update takes 0.31 J (read from a plot in techtile-by-dramco/demo-end-esl). Standby comes on top.",
    ),
}
USUAL_TYPE = next(iter(DEVICE_TYPES))


def need_unit(units: Units) -> tuple[str, float]:
    """The unit in which needs are shown, and what the scenario's powers are multiplied by to be in it."""
    unit = "µW" if units.knows("power") else units.power
    return unit, factor("power", units.power, unit)


def device_type_in_use(scenario: Scenario) -> tuple[str, int] | None:
    """The type and the interval that were given, as long as every device has the need that follows from them."""
    told = scenario.defaults
    if not told or told.device not in DEVICE_TYPES or told.report_seconds not in DEVICE_TYPES[told.device].intervals:
        return None
    demand = told.demand(scenario.units)
    if demand is None or not (abs(scenario.devices.demand - demand) <= 1e-9 * demand).all():
        return None
    return told.device, int(told.report_seconds)


def need_origin(scenario: Scenario) -> str:
    """Where the devices' need comes from, in sentences, or "" if it was given as a number."""
    if not (found := device_type_in_use(scenario)):
        return ""
    device = DEVICE_TYPES[found[0]]
    return f"{device.title} that {device.verb} {INTERVALS[found[1]]}. {device.source}"
