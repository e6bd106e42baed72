from chargerplace.solvers.change_limit import ChangeLimit as Tether

__all__ = ["Tether"]
