"""The drawing step still imports this name from here."""

from chargerplace.ui.hardware.units import ask_for_units

__all__ = ["ask_for_units"]
