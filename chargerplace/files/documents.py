"""Scenario files: a scenario, and optionally the app's settings, the user's own plan and the plan that was shown."""

import json
import os
import warnings
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field, replace
from functools import cached_property

from chargerplace.basics import checks, limits
from chargerplace.basics.errors import ItemError, ScenarioError, ScenarioWarning
from chargerplace.basics.wording import listed
from chargerplace.files import building_format
from chargerplace.files.check_sum import check_sum
from chargerplace.files.decoding import decode
from chargerplace.files.disk import PathLike, read_bytes, write_bytes
from chargerplace.files.json_text import line_of, parse_json
from chargerplace.files.records import Record, RecordReader, flag, number
from chargerplace.files.scenario_format import scenario_from_data, scenario_to_data
from chargerplace.planning.building import Building
from chargerplace.planning.document import Document
from chargerplace.planning.plan import CoverPlan, Plan
from chargerplace.planning.settings import Settings
from chargerplace.planning.solving import cover_plan, evaluate, level_array
from chargerplace.scenario.readings import lapse_notice
from chargerplace.scenario.scenario import Scenario

_ALWAYS_WRITTEN = ("algorithm", "level", "fixed_levels", "time_limit", "seed")
_COVER_PROOF = ("cost_bound", "most_proven", "tried")


@dataclass(frozen=True)
class Opened:
    document: Document
    plan: Plan | None = None
    """The stored plan, if it still belongs to the scenario and settings."""
    notes: list[str] = field(default_factory=list)
    below: tuple["Opened", ...] = ()
    above: tuple["Opened", ...] = ()
    """In a building, the storeys before and after the one on show."""

    @property
    def storeys(self) -> tuple["Opened", ...]:
        return *self.below, self, *self.above

    @cached_property
    def building(self) -> Building:
        return Building(tuple(one.document for one in self.storeys), len(self.below))

    def lone(self, source: str) -> "Opened":
        """For whatever takes one floor, and so must not drop the others in silence."""
        if len(names := self.building.names) > 1:
            raise ScenarioError(
                f"{source} is a building, with the storeys {listed(names)}. Only the app and the commands cover, "
                "report and import take a building. For one storey, import it alone or save it from the app."
            )
        return self


def load(path: PathLike) -> Scenario:
    """Read a scenario file.

    Raises:
        ScenarioError: if the file cannot be read or is not valid. An unknown key only gives a ScenarioWarning.
    """
    opened = open_file(path).lone(os.fspath(path))
    for note in opened.notes:
        warnings.warn(note, ScenarioWarning, stacklevel=2)
    return opened.document.scenario.replace(loaded_with=opened)


def save(scenario: Scenario, path: PathLike) -> None:
    """Write a scenario file that `load` reads back exactly. If writing fails, an existing file stays whole.

    A scenario that came from `load` keeps its file's settings and manual plan, and its plan if that still holds.
    """
    checks.instance(scenario, Scenario, "What is saved")
    before: Opened = scenario.loaded_with or Opened(Document(scenario))
    document = before.document.with_scenario(scenario)
    still_holds = before.plan and check_sum(document, {}) == check_sum(before.document, {})
    write_bytes(path, document_bytes(document, before.plan if still_holds else None))


def open_file(path: PathLike) -> Opened:
    return open_bytes(read_bytes(path), os.fspath(path))


def open_bytes(content: bytes, source: str) -> Opened:
    """Read a scenario file's content. Messages start with the name of its `source`."""
    limits.require_size(len(content), limits.FILE_BYTES, source)
    reader, text, storeys = RecordReader(), "", list[Opened]()
    within: tuple[str | int, ...] = ()
    try:
        text = decode(content, reader.notes)
        data = parse_json(text)
        if not building_format.is_building(data):
            return _opened(data, reader)
        parts, shown = building_format.storeys_in(data, reader)
        for k, part in enumerate(parts):
            within = ("storeys", k)
            storeys.append(_opened(part, reader))
        within = ()
        Building(tuple(one.document for one in storeys))  # Refuses storeys that do not go together.
        return replace(storeys[shown], below=tuple(storeys[:shown]), above=tuple(storeys[shown + 1 :]))
    except ItemError as error:
        raise ScenarioError(f"{source}, line {line_of(text, (*within, error.section, error.index))}: {error}") from None
    except ScenarioError as error:
        storey = f", storey number {len(storeys) + 1}" if within else ""
        raise ScenarioError(f"{source}{storey}: {error}") from None


def _opened(data: Record, reader: RecordReader) -> Opened:
    document = _with_choices(scenario_from_data(data, reader, ("settings", "manual", "plan")), data, reader)
    if notice := lapse_notice(document.scenario):
        reader.notes.append(notice)
        if document.scenario.installation:
            reader.notes.append('If you wrote new readings into the file by hand, delete "measured_with" from it.')
    return Opened(document, _stored_plan(document, data.get("plan"), reader), reader.notes)


def building_bytes(building: Building, plans: Sequence[Plan | None] = ()) -> bytes:
    """With a plan or None for each storey, or without plans. A lone floor gives a scenario file."""
    parts = list(map(document_bytes, building.storeys, plans or [None] * len(building.storeys)))
    return parts[0] if len(parts) == 1 else building_format.joined(parts, building.shown)


def document_bytes(document: Document, plan: Plan | None = None) -> bytes:
    """The file's content, with one point or wall on each line so that it is easy to edit and to compare."""
    data = scenario_to_data(document.scenario)
    if document.settings != Settings():
        settings, usual = asdict(document.settings), asdict(Settings())
        settings["previous"] = None if settings["previous"] is None else dict(settings["previous"])
        data["settings"] = {key: one for key, one in settings.items() if key in _ALWAYS_WRITTEN or one != usual[key]}
    if document.manual is not None:
        data["manual"] = {"on": document.manual_on, "levels": dict(document.manual)}
    if plan is not None:
        result = {"levels": plan.levels, "bound": plan.bound, "baseline": plan.baseline_quality}
        if plan.stopped:
            result["stopped"] = True
        result |= {key: getattr(plan, key) for key in _COVER_PROOF if isinstance(plan, CoverPlan)}
        data["plan"] = {**result, "check": check_sum(document, result)}
    encode = json.JSONEncoder(ensure_ascii=False).encode

    def written(value: object) -> str:
        if isinstance(value, list) and value:
            return "[\n  " + ",\n  ".join(map(encode, value)) + "\n ]"
        return encode(value)

    lines = [f' "{key}": {written(value)}' for key, value in data.items()]
    content = ("{\n" + ",\n".join(lines) + "\n}\n").encode()
    limits.require_size(len(content), limits.FILE_BYTES, "The scenario file could not be opened again, since it")
    return content


def _with_choices(scenario: Scenario, data: Record, reader: RecordReader) -> Document:
    options = reader.record(data.get("settings") or {}, "the settings", (), asdict(Settings()))
    for key in options.keys() - {"algorithm", "goal", "previous"}:
        options[key] = (flag if key.endswith("_levels") else number)(options[key], f'"{key}" in the settings')
    document = Document(scenario, Settings(**options))
    if document.settings.level is not None:
        checks.whole(document.settings.level, '"level" in the settings', 1, scenario.model.max_level)
    if data.get("manual") is None:
        return document
    manual = reader.record(data["manual"], "the manual plan", ("levels",), ("on",))
    if not isinstance(manual["levels"], dict):
        raise ScenarioError('"levels" in the manual plan must be an object from site id to level.')
    levels = {name: number(level, "A level in the manual plan") for name, level in manual["levels"].items()}
    if gone := levels.keys() - scenario.sites.index.keys():
        reader.notes.append(
            f"The manual plan names sites that do not exist, which were left out: {listed(sorted(gone))}."
        )
    levels = {name: level for name, level in levels.items() if name not in gone}
    level_array(scenario, levels)
    whole = {name: int(level) for name, level in levels.items()}
    return replace(document, manual=whole, manual_on=flag(manual.get("on", False), '"on" in the manual plan'))


def _stored_plan(document: Document, value: object, reader: RecordReader) -> Plan | None:
    if value is None:
        return None
    stored = value if isinstance(value, dict) else {}
    result = {key: stored.get(key) for key in ("levels", "bound", "baseline")}
    if stopped := stored.get("stopped") is True:
        result["stopped"] = True
    result |= {key: stored.get(key) for key in _COVER_PROOF if document.settings.covers}
    if not isinstance(result["levels"], dict) or stored.get("check") != check_sum(document, result):
        reader.notes.append("The file was edited after its plan was saved, so that plan was not used.")
        return None
    bound, baseline = (None if stored[key] is None else number(stored[key], key) for key in ("bound", "baseline"))
    if document.settings.covers:
        floor, tried = (number(stored.get(key), key) for key in ("cost_bound", "tried"))
        plan = cover_plan(document.scenario, level_array(document.scenario, result["levels"]), document.settings)
        proven = stored.get("most_proven") is True
        return replace(plan, cost_bound=floor, most_proven=proven, tried=int(tried), stopped=stopped)
    return replace(
        evaluate(document.scenario, result["levels"]),
        settings=document.settings.effective(),
        bound=bound,
        baseline_quality=baseline,
        stopped=stopped,
    )
