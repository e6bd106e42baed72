"""Units of length and power."""

from dataclasses import dataclass

from chargerplace.basics import checks


@dataclass(frozen=True)
class Units:
    """Labels for lengths and powers. They change no number."""

    length: str = ""
    power: str = ""

    def __post_init__(self) -> None:
        checks.text(self.length, "The length unit")
        checks.text(self.power, "The power unit")
