"""The panels of the Planner page."""
