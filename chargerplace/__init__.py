"""Plan wireless chargers: which sites get one, and at what power level.

The names in `__all__` are the public interface. Every submodule is internal and may change.
"""

from chargerplace.errors import ScenarioError, ScenarioWarning
from chargerplace.figures.notebook import plot
from chargerplace.files.documents import load, save
from chargerplace.model import Model
from chargerplace.plan import Plan
from chargerplace.scenario import Scenario
from chargerplace.solving import solve

__version__ = "0.1.0"
__all__ = ["Model", "Plan", "Scenario", "ScenarioError", "ScenarioWarning", "load", "plot", "save", "solve"]
