"""Imported points put into the storeys of a building."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from chargerplace.basics.errors import ScenarioError, quoted
from chargerplace.basics.wording import listed
from chargerplace.files.projection import centre_of
from chargerplace.importing.assembly import assemble
from chargerplace.importing.point_list import PointList
from chargerplace.importing.questions import with_flags
from chargerplace.importing.storeys import storey_key
from chargerplace.planning.building import Building


def assemble_building(
    base: Building, devices: PointList | None, sites: PointList | None, **options: Any
) -> tuple[Building, list[str]]:
    """`assemble` for each storey that the lists name, and else for the one on show. Returns the notes too.

    A lone floor without devices, or whose devices are replaced, is the pattern of every storey.
    """
    lists = [points for points in (devices, sites) if points]
    if not any(points.storeys for points in lists):
        base = base if len(base.storeys) == 1 else showing(base, next((p.storey for p in lists if p.storey), ""))
        imported = assemble(base.document.scenario, devices, sites, **options)
        return base.with_document(base.document.with_scenario(imported.scenario)), imported.notes
    if devices and not devices.storeys and not devices.storey:
        raise ScenarioError("The sites are on several storeys, but no column says which storey a device is on.")
    own_devices, own_sites = (_by_storey(points) for points in (devices, sites))
    names = {key: one.storey for key, one in (own_devices or own_sites).items()}
    building, general = _with_storeys(base, list(names.values()), bool(options.get("add") or not devices))
    if sites and not own_sites:
        general.append("No column names the sites' storey, so every storey got all the sites.")
    if strays := [one.storey for key, one in own_sites.items() if key not in names]:
        raise ScenarioError(
            f"There are sites on {listed(strays)}, but the devices' storeys are {listed(list(names.values()), 10)}. "
            "Call the storeys alike in both files, and remove the sites of those without devices."
        )
    lonlat = [points.places for points in lists if points.lonlat]
    origin = centre_of(np.vstack(lonlat)) if lonlat else None
    notes = {}
    for key, name in names.items():
        building = showing(building, name)
        here = own_devices.get(key), own_sites.get(key) if own_sites else sites
        imported = assemble(building.document.scenario, *here, origin=origin, **options)
        building = building.with_document(building.document.with_scenario(imported.scenario))
        notes[name] = imported.notes
    if len(base.storeys) > 1 and (new := building.names[len(base.storeys) :]):
        general.append(f"Added the storeys {listed(new, 10)} to {listed(base.names, 10)}.")
    left = [name for name in base.names if storey_key(name) not in names]
    if len(base.storeys) > 1 and left and devices and not options.get("add"):
        general.append(f"The list does not name {listed(left, 10)}, where the devices stay as they were.")
    return replace(building, shown=0), general + notes_by_storey(notes)


def notes_by_storey(notes: Mapping[str, Sequence[str]]) -> list[str]:
    """What holds for every storey is said once, and the rest with the storey's name."""
    everywhere = [note for note in next(iter(notes.values())) if all(note in others for others in notes.values())]
    own = (f"Storey {quoted(name)}: {note}" for name in notes for note in notes[name] if note not in everywhere)
    return [*everywhere, *own]


def _by_storey(points: PointList | None) -> dict[str, PointList]:
    parts = points.storeys or [points] if points else []
    return {storey_key(one.storey): one for one in parts if one.storey}


def showing(building: Building, name: str) -> Building:
    """With this storey on show, which is added if need be. Without a name, the one on show stays."""
    keys = [storey_key(one) for one in building.names]
    if not name:
        return building
    return (
        replace(building, shown=keys.index(storey_key(name)))
        if storey_key(name) in keys
        else building.with_storey(name)
    )


def _with_storeys(base: Building, names: list[str], keeps_devices: bool) -> tuple[Building, list[str]]:
    pattern = base.document.scenario
    if len(base.storeys) > 1 or (pattern.storey and len(pattern.devices)):
        return base, []
    if keeps_devices and len(pattern.devices):
        text = "The scenario's own devices are on no named storey, so they cannot join a building."
        raise ScenarioError(with_flags(text, "--replace-in, or --floor NAME for one storey"))
    text = "Every storey got the scenario's walls, drawing and sites, but no installed charger and no floor level."
    pattern = pattern.replace(floor_z=None, sites=replace(pattern.sites, installed=np.zeros(len(pattern.sites), bool)))
    return Building.of([pattern.replace(storey=name) for name in names], base.document), [
        text
    ] if pattern.is_occupied else []
