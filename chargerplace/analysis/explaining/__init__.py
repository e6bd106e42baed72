"""What a plan achieves, why, and how it compares with others."""
