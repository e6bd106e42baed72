"""A ceiling on quality from groups of devices that each choose whole levels. `relaxation.py` has the formulation."""
