"""Hardware to start from, each with the sources of its figures and what is only assumed."""

from dataclasses import dataclass

from chargerplace.scenario.data_sheet import DataSheet
from chargerplace.scenario.hardware import follows_sheet, with_data_sheet
from chargerplace.scenario.model import Antenna
from chargerplace.scenario.scenario import Scenario

_RECTIFIER = (
    "The rectifier's 35% at -10 dBm is from the data sheet of the Powercast P2110B, through the data set "
    "AMBIENT-6G/dataset-harvesters."
)
_POWER = "3 W EIRP is the Powercast TX91501's, second-hand: its manual was not seen."
_ASSUMED = "a 6 dBi antenna on the device that faces the charger, and that the charger's power can be lowered in steps"


@dataclass(frozen=True)
class Preset:
    title: str
    summary: str
    sheet: DataSheet
    antenna: Antenna | None
    sources: str
    assumed: str

    @property
    def provenance(self) -> list[str]:
        return [f"Sources: {self.sources}", f"Assumed: {self.assumed}."]

    def applied(self, scenario: Scenario) -> Scenario:
        """The user's numbers stay, so their units must be known."""
        return with_data_sheet(scenario, self.sheet).replace(antenna=self.antenna)


PRESETS = {
    "all-round": Preset(
        "3 W, all round",
        "915 MHz. Needs no aiming.",
        DataSheet(),
        None,
        f"{_POWER} {_RECTIFIER}",
        f"the same power in every direction, which that charger does not give, {_ASSUMED}",
    ),
    "powercast": Preset(
        "3 W, in a 60° beam",
        "915 MHz, like a Powercast TX91501 with a P2110B.",
        DataSheet(),
        Antenna(60),
        f"{_POWER} Papers model it as a 60° beam, also second-hand. {_RECTIFIER}",
        f"a round beam, {_ASSUMED}",
    ),
    "cautious": Preset(
        "3 W, in a 60° beam, cautious",
        "The same, with a receiver that needs 7 dB more.",
        DataSheet(sensitivity_dbm=-3),
        Antenna(60),
        f"{_POWER} Papers model it as a 60° beam, also second-hand. {_RECTIFIER} One lab measured about 7 dB worse.",
        f"that those 7 dB move the 35% to -3 dBm, a round beam, {_ASSUMED}",
    ),
}
USUAL = next(iter(PRESETS))


def preset_in_use(scenario: Scenario) -> str | None:
    """The name of the preset whose model and beam the scenario has."""
    own = scenario.data_sheet, scenario.antenna
    return next(
        (name for name, one in PRESETS.items() if (one.sheet, one.antenna) == own and follows_sheet(scenario)), None
    )
