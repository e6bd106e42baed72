"""Hardware to start from, each with the sources of its figures and what is only assumed."""

from dataclasses import dataclass, replace
from itertools import product

from chargerplace.scenario.data_sheet import DataSheet
from chargerplace.scenario.hardware import follows_sheet, sheet_in_use, with_data_sheet
from chargerplace.scenario.model import Antenna
from chargerplace.scenario.scenario import Scenario

AIMED_DBI = 6.0
BEAM = Antenna(60)
_DATA_SET = "through the data set AMBIENT-6G/dataset-harvesters"
_POWER = "3 W EIRP is the Powercast TX91501's, second-hand: its manual was not seen."
_PAPERS_BEAM = "Papers model it as a 60° beam, also second-hand."
_AIMED = f"a {AIMED_DBI:g} dBi antenna on the device that faces the charger"
_STEPS = "and that the charger's power can be lowered in steps"


@dataclass(frozen=True)
class Preset:
    title: str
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


@dataclass(frozen=True)
class Charger:
    title: str
    sheet: DataSheet
    sources: str
    beam: str
    """What is assumed of it."""


@dataclass(frozen=True)
class Receiver:
    title: str
    curves: dict[str, dict[float, float]]
    """For each region, the efficiency by the input in dBm."""
    constant_from: dict[str, float]
    """For each region, the input whose efficiency and threshold the paper's goal uses in place of the curve."""
    remark: str = ""


CHARGERS = {
    "america": Charger("Powercast TX91501", DataSheet(), f"{_POWER} {_PAPERS_BEAM}", "a round beam"),
    "europe": Charger(
        "2 W ERP charger",
        DataSheet(frequency_mhz=866, charger_dbi=5.16),
        "2 W ERP, which is 3.28 W EIRP, is the limit near 866 MHz in ETSI EN 302 208, second-hand.",
        "a charger at that limit with a round beam of 60°",
    ),
}
"""By region."""
RECEIVERS = {
    "p2110b": Receiver(
        "Powercast P2110B",
        {
            "america": {-12: 0.08, -10: 0.35, -8: 0.50, -6: 0.55, -3: 0.52, 0: 0.59},
            "europe": {-10: 0.09, -8: 0.35, -6: 0.49, -3: 0.53, 0: 0.54},
        },
        {"america": -10, "europe": -8},
        " One lab measured it about 7 dB worse.",
    ),
    "aem40940": Receiver(
        "e-peas AEM40940",
        {
            "america": {-18: 0.18, -15: 0.26, -12: 0.28, -10: 0.28, -8: 0.28, -6: 0.27, -3: 0.24, 0: 0.22},
            "europe": {-18: 0.07, -15: 0.23, -12: 0.30, -10: 0.30, -8: 0.29, -6: 0.28, -3: 0.24, 0: 0.20},
        },
        {"america": -18, "europe": -15},
    ),
}


def preset_name(receiver: str, region: str, aimed: bool = False) -> str:
    return f"{receiver}-{region}-aimed" if aimed else f"{receiver}-{region}"


def _paired(receiver_name: str, region: str, aimed: bool) -> Preset:
    charger, receiver = CHARGERS[region], RECEIVERS[receiver_name]
    curve, dbm = receiver.curves[region], receiver.constant_from[region]
    sheet = replace(
        charger.sheet,
        device_dbi=AIMED_DBI if aimed else 0.0,
        efficiency=curve[dbm],
        sensitivity_dbm=dbm,
        rectifier=tuple(curve.items()),
    )
    return Preset(
        f"{charger.title} with {receiver.title}",
        sheet,
        BEAM,
        f"{charger.sources} The {receiver.title}'s curve is from its data sheet, {_DATA_SET}.{receiver.remark}",
        f"{charger.beam}, {_AIMED if aimed else 'a 0 dBi antenna on the device'}, {_STEPS}",
    )


PAIRS = {preset_name(*pair): pair for pair in product(RECEIVERS, CHARGERS, (False, True))}
"""The receiver, the region, and whether the device's antenna is aimed, of each preset that has a rectifier's curve."""
_CONSTANT = f"The rectifier's 35% at -10 dBm is from the data sheet of the Powercast P2110B, {_DATA_SET}."
SIMPLIFIED = {
    "all-round": Preset(
        "3 W, all round",
        DataSheet(),
        None,
        f"{_POWER} {_CONSTANT}",
        f"the same power in every direction, which that charger does not give, {_AIMED}, {_STEPS}",
    ),
    "powercast": Preset(
        "3 W, in a 60° beam",
        DataSheet(),
        BEAM,
        f"{_POWER} {_PAPERS_BEAM} {_CONSTANT}",
        f"a round beam, {_AIMED}, {_STEPS}",
    ),
    "cautious": Preset(
        "3 W, in a 60° beam, cautious",
        DataSheet(sensitivity_dbm=-3),
        BEAM,
        f"{_POWER} {_PAPERS_BEAM} {_CONSTANT} One lab measured about 7 dB worse.",
        f"that those 7 dB move the 35% to -3 dBm, a round beam, {_AIMED}, {_STEPS}",
    ),
}
"""These have one efficiency for every input."""
PRESETS = {name: _paired(*pair) for name, pair in PAIRS.items()} | SIMPLIFIED
USUAL = next(iter(PRESETS))


def preset_in_use(scenario: Scenario) -> str | None:
    """The name of the preset whose model and beam the scenario has."""
    return _described(scenario) if follows_sheet(scenario) else None


def hardware_in_use(scenario: Scenario) -> Preset | None:
    """The preset that the scenario's charger and receiver are, even if its model was since fitted to readings."""
    name = _described(scenario)
    return PRESETS[name] if name else None


def _described(scenario: Scenario) -> str | None:
    own = sheet_in_use(scenario), scenario.antenna
    return next((name for name, one in PRESETS.items() if (one.sheet, one.antenna) == own), None)
