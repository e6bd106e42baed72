"""The panels of the Hardware page."""
