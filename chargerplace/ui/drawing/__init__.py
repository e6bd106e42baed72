"""The panels of the Drawing page."""
