"""What every part uses: errors, checks, limits, array types and wording."""
