"""The first step of Plan my floor: devices and sites from files, or from a spreadsheet's cells."""

import streamlit as st

from chargerplace.ui.core import text
from chargerplace.ui.floor.steps import POSITIONS, step
from chargerplace.ui.importer import result, sources

_LEAD = "CSV, TSV, text, xlsx, JSON, GeoJSON, KML or GPX, as x and y or as longitude and latitude."

with step(POSITIONS, "Where are your devices?", _LEAD) as current:
    left, right = st.columns(2, gap="medium")
    with left:
        for_devices, for_sites = st.tabs(["Devices", "Candidate sites (optional)"])
        with for_devices:
            devices = sources.ask_for_points("devices")
        with for_sites:
            sites = sources.ask_for_points("sites", devices)
    with right.container(gap="xsmall"):
        notes = result.show_result(current, devices, sites)
    with left:
        text.show(text.notes(notes))
