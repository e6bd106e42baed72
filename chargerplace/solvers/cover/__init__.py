"""The second goal: make the devices work, at least cost."""
