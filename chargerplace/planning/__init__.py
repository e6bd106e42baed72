"""From a scenario to a plan: pose the problem, run a solver, evaluate its levels."""
