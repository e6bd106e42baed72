"""An upper bound on quality by Lagrangian decomposition over clusters of devices. Start at `relaxation.py`."""
