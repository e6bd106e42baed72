"""The names of the rooms."""

import streamlit as st

from chargerplace.basics.wording import counted
from chargerplace.drawings.room_finding import with_rooms
from chargerplace.scenario.rooms import renamed
from chargerplace.ui.core import widgets
from chargerplace.ui.core.workspace import Workspace


def show_rooms(workspace: Workspace) -> None:
    rooms = workspace.scenario.rooms

    def find() -> None:
        workspace.edit(with_rooms)

    if not rooms:
        if workspace.scenario.walls:
            widgets.button("Find the rooms", find, width="stretch", help="From the walls, with their doors closed.")
        return
    with st.expander(f"Names of the {counted(len(rooms), 'room')}", key="rooms"):
        names = dict(enumerate(room.name for room in rooms))
        k = min(widgets.kept_value("room", 0), len(rooms) - 1)
        with st.container(horizontal=True, wrap=False, gap="xsmall"):
            listed = f"room-{hash(tuple(names.values())):x}"
            widgets.choice("Room", listed, k, names, lambda new: widgets.keep({"room": new}))
            widgets.bound(
                st.text_input,
                "Its name",
                f"room-name-{k}",
                names[k],
                lambda name: workspace.edit(lambda s: s.replace(rooms=renamed(s.rooms, k, name))),
            )
        with st.container(horizontal=True, gap="xsmall"):
            widgets.button(
                "Not a room", lambda: workspace.edit(lambda s: s.replace(rooms=s.rooms[:k] + s.rooms[k + 1 :]))
            )
            widgets.button("Find them again", find, help="After walls were drawn or removed. Rooms keep their names.")
