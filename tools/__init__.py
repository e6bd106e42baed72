"""Scripts and helpers for those who work on chargerplace. They are not installed."""
