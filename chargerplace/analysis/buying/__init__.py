"""What to buy, and whether it will work on the real floor."""
