"""Plain functions from a Problem to levels. `registry` lists them."""
