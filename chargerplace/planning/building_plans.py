"""A plan for every storey."""

from collections.abc import Sequence

from chargerplace.planning.building import errors_on
from chargerplace.planning.document import Document
from chargerplace.planning.plan import Plan
from chargerplace.planning.solving import Watch, evaluate, solve_with


def plans_for(storeys: Sequence[Document], known: Sequence[Plan | None], watch: Watch | None = None) -> list[Plan]:
    """The user's own plan where that is on, else the one that is `known` for the storey, else a new one."""
    watch, plans = watch or Watch(), []
    if len(storeys) == 1:
        return [_plan_of(storeys[0], known[0], watch)]
    for k, (document, plan) in enumerate(zip(storeys, known, strict=True)):
        watch.on_progress(k / len(storeys), f"Storey {k + 1} of {len(storeys)}")
        with errors_on(document.scenario.storey):
            plans.append(_plan_of(document, plan, watch.quiet()))
    return plans


def _plan_of(document: Document, known: Plan | None, watch: Watch) -> Plan:
    if document.manual_on:
        return evaluate(document.scenario, document.manual or {})
    return known or solve_with(document.scenario, document.settings, watch=watch)
