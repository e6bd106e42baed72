"""The digest that ties a stored plan to all that it depends on, so that no proof is shown for an edited scenario."""

import hashlib
import json
from dataclasses import asdict

import numpy as np

from chargerplace.files.records import Record
from chargerplace.planning.document import Document
from chargerplace.planning.reception import scatter_of
from chargerplace.planning.settings import Settings
from chargerplace.scenario.scenario import Scenario
from chargerplace.scenario.units import known_unit

_OPENING = {
    *("model", "budget", "walls", "zones", "algorithm", "level", "fixed_levels", "time_limit", "seed"),
    *(f"sites.{name}" for name in ("x", "y", "level", "installed", "excluded")),
    *(f"devices.{name}" for name in ("x", "y", "demand")),
}


def check_sum(document: Document, result: Record) -> str:
    """Stored files hold this, so its opening is fixed for good. Every other input follows, if it is in use."""
    scenario, settings = document.scenario, document.settings.effective()
    digest = hashlib.sha256(_opening(document, result))
    usual = asdict(Settings())
    inputs = scenario.inputs() | {name: value for name, value in asdict(settings).items() if value != usual[name]}
    inputs |= _real_floor(scenario, settings) if settings.covers else {}
    for name in sorted(inputs.keys() - _OPENING):
        digest.update(json.dumps([name, inputs[name]], sort_keys=True, default=_plain).encode())
    return digest.hexdigest()[:32]


def _real_floor(scenario: Scenario, settings: Settings) -> Record:
    """What is a mere label to other plans. It counts only where it is used, so that older files keep their plans."""
    found: Record = {}
    if (sheet := scenario.data_sheet) and sheet.rectifier:
        found["rectifier"] = [sheet.rectifier, sheet.efficiency, known_unit(scenario.units.power)]
    if settings.chance is not None:
        found["scatter"] = [scatter_of(scenario), known_unit(scenario.units.length)]
    return found


def _opening(document: Document, result: Record) -> bytes:
    scenario, settings = document.scenario, document.settings.effective()
    model, sites, devices = scenario.model, scenario.sites, scenario.devices
    facts = [
        [model.alpha, model.beta, model.p_min, model.p_th, model.max_level, scenario.budget],
        [settings.algorithm, settings.level, settings.fixed_levels, settings.time_limit, settings.seed],
        [[wall.points, wall.loss_db, *([] if wall.height is None else [wall.height])] for wall in scenario.walls],
        sites.ids,
        result,
    ]
    columns = (sites.xy, sites.level, sites.installed, scenario.barred, devices.xy, devices.demand)
    return json.dumps(facts, sort_keys=True).encode() + b"".join(column.astype("<f8").tobytes() for column in columns)


def _plain(value: object) -> object:
    return value.tolist() if isinstance(value, np.ndarray) else vars(value)
