"""What the user edits: immutable, and checked once."""
