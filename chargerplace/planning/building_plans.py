"""A plan for every storey."""

from collections.abc import Sequence

from chargerplace.basics.errors import ScenarioError, quoted
from chargerplace.planning.building import Building
from chargerplace.planning.document import Document
from chargerplace.planning.plan import Plan
from chargerplace.planning.solving import Watch, evaluate, solve_with


def plans_of(building: Building, known: Sequence[Plan | None], watch: Watch | None = None) -> list[Plan]:
    """The user's own plan where that is on, else the one that is `known` for the storey, else a new one."""
    watch, plans = watch or Watch(), list[Plan]()
    for document, plan in zip(building.storeys, known, strict=True):
        if len(known) == 1:
            return [_plan_of(document, plan, watch)]
        name = quoted(document.scenario.storey)
        watch.on_progress(len(plans) / len(known), f"Storey {len(plans) + 1} of {len(known)}")
        try:
            plans.append(_plan_of(document, plan, watch.quiet()))
        except ScenarioError as error:
            raise ScenarioError(f"On the storey {name}: {error}") from None
    return plans


def _plan_of(document: Document, known: Plan | None, watch: Watch) -> Plan:
    if document.manual_on:
        return evaluate(document.scenario, document.manual or {})
    return known or solve_with(document.scenario, document.settings, watch=watch)
