"""From a log of positions to the stays of devices that move."""
