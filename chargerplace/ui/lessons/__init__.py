"""The panels of the lesson pages."""
