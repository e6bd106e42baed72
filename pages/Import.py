"""Bring devices and sites in from files, or from a spreadsheet's cells."""

import streamlit as st

from chargerplace.ui import importer, text
from chargerplace.ui.shell import heading, page

with page("Import") as workspace:
    heading(
        "Import your own positions", "CSV, TSV, text, xlsx, JSON or GeoJSON, as x and y or as longitude and latitude."
    )
    left, right = st.columns(2, gap="medium")
    with left:
        for_devices, for_sites = st.tabs(["Devices", "Candidate sites (optional)"])
        with for_devices:
            devices = importer.ask_for_points("devices")
        with for_sites:
            sites = importer.ask_for_points("sites")
    with right:
        notes = importer.show_result(workspace, devices, sites)
    with left:
        text.show(text.notes(notes))
