"""Where chargers could hang, beyond the sites that the user gave."""
