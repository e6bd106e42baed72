"""What the bill needs to know besides the price of a charger. No plan depends on it."""

from dataclasses import dataclass

from chargerplace.basics import checks


@dataclass(frozen=True)
class Costs:
    """Every figure is the user's own. There is no default, since none is known that would hold."""

    receiver: float | None = None
    """The price of one device's receiver."""
    mounting: float | None = None
    """The price of hanging and wiring one new charger."""
    mains_watts: float | None = None
    """What one charger draws from the mains, day and night."""
    electricity: float | None = None
    """The price of a kWh."""
    years: float | None = None
    """The time that the total is for."""
    battery_change: float | None = None
    """The price of changing one device's battery, with the labour."""
    battery_years: float | None = None
    """How long a battery lasts."""

    def __post_init__(self) -> None:
        for name, words in _AMOUNTS.items():
            if (value := getattr(self, name)) is not None:
                vars(self)[name] = checks.number(value, words, 0)
        for name, words in _DURATIONS.items():
            if (value := getattr(self, name)) is not None:
                vars(self)[name] = checks.positive(value, words)


_AMOUNTS = {
    "receiver": "The price of a receiver",
    "mounting": "The price of mounting a charger",
    "mains_watts": "What a charger draws",
    "electricity": "The price of a kWh",
    "battery_change": "The price of a battery change",
}
_DURATIONS = {"years": "The number of years", "battery_years": "The life of a battery"}
