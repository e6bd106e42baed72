"""What the columns of a Table mean, and their checked values."""
