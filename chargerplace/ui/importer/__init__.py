"""The panels of the Import page."""
