"""The parts of the Streamlit app. The scripts in app.py and pages/ put them together."""
