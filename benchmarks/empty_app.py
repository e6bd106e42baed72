"""The least that a Streamlit app can do in answer to a click."""

import streamlit as st

st.button("Click")
st.session_state["runs"] = st.session_state.get("runs", 0) + 1
st.text(st.session_state["runs"])
