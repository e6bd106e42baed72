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
    base: Building, devices: Sequence[PointList], sites: Sequence[PointList], add: bool, **options: Any
) -> tuple[Building, list[str]]:
    """`assemble` for each storey that the lists name, and else for the one on show. Returns the notes too.

    A lone floor without devices, or whose devices are replaced, is the pattern of every storey.
    """
    if len(devices) < 2 and len(sites) < 2:
        if len(base.storeys) > 1 and (named := [one.storey for one in (*devices, *sites) if one.storey]):
            base = showing(base, named[0])
        return _assembled(base, next(iter(devices), None), next(iter(sites), None), add=add, **options)
    own_devices, own_sites = ({storey_key(one.storey): one for one in part if one.storey} for part in (devices, sites))
    if devices and not own_devices:
        raise ScenarioError("The sites are on several storeys, but no column says which storey a device is on.")
    names = {key: one.storey for key, one in (own_devices or own_sites).items()}
    keeps_devices = add or not devices
    building, general = _with_storeys(base, list(names.values()), keeps_devices)
    if sites and not own_sites:
        general.append("No column names the sites' storey, so every storey got all the sites.")
        own_sites = dict.fromkeys(names, sites[0])
    if strays := [one.storey for key, one in own_sites.items() if key not in names]:
        raise ScenarioError(
            f"There are sites on {listed(strays)}, but the devices' storeys are {listed(list(names.values()), 10)}. "
            "Call the storeys alike in both files, and remove the sites of those without devices."
        )
    lonlat = [one.places for one in (*devices, *sites) if one.lonlat]
    options |= {"add": add, "origin": centre_of(np.vstack(lonlat)) if lonlat else None}
    notes = {}
    for key, name in names.items():
        building, notes[name] = _assembled(showing(building, name), own_devices.get(key), own_sites.get(key), **options)
    if len(base.storeys) > 1:
        if new := building.names[len(base.storeys) :]:
            general.append(f"Added the storeys {listed(new, 10)} to {listed(base.names, 10)}.")
        if not keeps_devices and (left := [name for name in base.names if storey_key(name) not in names]):
            general.append(f"The list does not name {listed(left, 10)}, where the devices stay as they were.")
    return replace(building, shown=0), general + notes_by_storey(notes)


def notes_by_storey(notes: Mapping[str, Sequence[str]]) -> list[str]:
    """What holds for every storey is said once, and the rest with the storey's name."""
    everywhere = [note for note in next(iter(notes.values())) if all(note in others for others in notes.values())]
    own = (f"Storey {quoted(name)}: {note}" for name in notes for note in notes[name] if note not in everywhere)
    return [*everywhere, *own]


def showing(building: Building, name: str) -> Building:
    """With this storey on show, which is added if need be."""
    keys = [storey_key(one) for one in building.names]
    if storey_key(name) not in keys:
        return building.with_storey(name)
    return replace(building, shown=keys.index(storey_key(name)))


def _assembled(
    building: Building, devices: PointList | None, sites: PointList | None, **options: Any
) -> tuple[Building, list[str]]:
    imported = assemble(building.document.scenario, devices, sites, **options)
    return building.with_document(building.document.with_scenario(imported.scenario)), imported.notes


def _with_storeys(base: Building, names: list[str], keeps_devices: bool) -> tuple[Building, list[str]]:
    """A lone floor copied for each name, unless it is a storey in its own right."""
    pattern = base.document.scenario
    if len(base.storeys) > 1 or (pattern.storey and len(pattern.devices)):
        return base, []
    if keeps_devices and len(pattern.devices):
        text = "The scenario's own devices are on no named storey, so they cannot join a building."
        raise ScenarioError(with_flags(text, "--replace-in, or --floor NAME for one storey"))
    pattern = pattern.replace(floor_z=None, sites=replace(pattern.sites, installed=np.zeros(len(pattern.sites), bool)))
    building = Building.of([pattern.replace(storey=name) for name in names], base.document)
    note = "Every storey got the scenario's walls, drawing and sites, but no installed charger and no floor level."
    return building, [note] if pattern.is_occupied else []
