"""Plan wireless chargers: which sites get one, and at what power level.

The names in `__all__` are the public interface. Every submodule is internal and may change.
"""

from chargerplace.analysis.experiments.public_sweep import sweep
from chargerplace.basics.errors import ScenarioError, ScenarioWarning
from chargerplace.figures.notebook import plot
from chargerplace.files.documents import load, save
from chargerplace.planning.plan import Plan
from chargerplace.planning.solving import cover, solve
from chargerplace.scenario.model import Model
from chargerplace.scenario.scenario import Scenario

__version__ = "0.1.0"
__all__ = [
    "Model",
    "Plan",
    "Scenario",
    "ScenarioError",
    "ScenarioWarning",
    "cover",
    "load",
    "plot",
    "save",
    "solve",
    "sweep",
]
