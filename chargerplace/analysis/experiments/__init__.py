"""The paper's evaluation, on seeded random scenarios."""
