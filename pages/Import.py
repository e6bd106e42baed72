"""Bring devices and sites in from files, or from a spreadsheet's cells."""

import streamlit as st

from chargerplace.ui.core import text
from chargerplace.ui.core.shell import heading, page
from chargerplace.ui.importer import result, sources

with page("Import") as workspace:
    heading(
        "Import your own positions",
        "CSV, TSV, text, xlsx, JSON, GeoJSON, KML or GPX, as x and y or as longitude and latitude.",
    )
    left, right = st.columns(2, gap="medium")
    with left:
        for_devices, for_sites = st.tabs(["Devices", "Candidate sites (optional)"])
        with for_devices:
            devices = sources.ask_for_points("devices")
        with for_sites:
            sites = sources.ask_for_points("sites", devices)
    with right:
        notes = result.show_result(workspace, devices, sites)
    with left:
        text.show(text.notes(notes))
