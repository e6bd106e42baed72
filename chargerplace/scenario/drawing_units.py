"""The units that CAD drawings are in. They are more than a scenario can have."""

from chargerplace.scenario.units import METRES

DRAWING_METRES = METRES | {"dm": 0.1, "us-ft": 1200 / 3937, "us-in": 100 / 3937, "us-yd": 3600 / 3937}
"""A US survey foot is longer by 2 in a million, which is metres in survey coordinates."""
UNIT_CODES = {"in": 1, "ft": 2, "mm": 4, "cm": 5, "m": 6, "km": 7, "yd": 10, "dm": 14}
"""The values of a DXF's $INSUNITS."""
UNIT_CODES |= {"us-ft": 21, "us-in": 22, "us-yd": 23}
