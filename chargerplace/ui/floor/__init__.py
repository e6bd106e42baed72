"""What the steps of Plan my floor share."""
