"""The second step of Plan my floor: the charger, what a device needs, and how high both are."""

from chargerplace.ui.floor.steps import HARDWARE, step
from chargerplace.ui.hardware.choice import show_hardware

with step(HARDWARE, "What will charge them?", "Choose the hardware, and say what the devices are.") as current:
    show_hardware(current)
