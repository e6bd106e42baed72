"""The controls that have chargers placed, or the user's own sites aimed."""

from functools import partial

import numpy as np
import shapely
import streamlit as st

from chargerplace.analysis.buying import answer
from chargerplace.analysis.buying.placing.placer import Placed, aim, place, usual_height
from chargerplace.analysis.buying.placing.search import rank_of
from chargerplace.analysis.buying.placing.space import enclosure_of
from chargerplace.basics.wording import counted
from chargerplace.planning.plan import Plan
from chargerplace.planning.solving import evaluate
from chargerplace.scenario import editing
from chargerplace.scenario.guidance import own_part
from chargerplace.scenario.scenario import Scenario
from chargerplace.ui.core import jobs, text, widgets
from chargerplace.ui.core.workspace import Notice, Workspace

_SLOT, _OWN_SITES = "place", "sites"


def _titles(scenario: Scenario) -> dict[str, str]:
    titles = {"both": "Anywhere"} if scenario.walls else {}
    titles |= {"ceiling": "Ceiling", "walls": "Walls"}
    if scenario.antenna and not (scenario.sites.installed | scenario.barred).all():
        titles[_OWN_SITES] = "My sites"
    return titles


def placing_choice(workspace: Workspace) -> tuple[Scenario, str, float]:
    """What `place` would be given now. The last try's sites make way, unless a kept plan stands on them."""
    own = scenario = workspace.scenario
    if not workspace.settings.previous:
        own = editing.without_unchanged(own_part(scenario), workspace.placed_sites)
    mounts = [name for name in _titles(scenario) if name != _OWN_SITES]
    mount = widgets.kept_value("mount", mounts[0])
    return own, mount if mount in mounts else mounts[0], _height(scenario)


def _height(scenario: Scenario) -> float:
    """As typed. The box starts afresh when the usual height changes."""
    usual = usual_height(scenario)
    return widgets.kept_value(f"hang-{usual}", usual)


def show_placing(workspace: Workspace) -> None:
    scenario, titles = workspace.scenario, _titles(workspace.scenario)
    with st.container(border=True, gap="xsmall", key="placing"):
        button = st.container()
        with st.container(horizontal=True, wrap=False, gap="xsmall"):
            options = {"options": list(titles), "format_func": titles.get, "filter_mode": None}
            mount = widgets.kept(st.selectbox, "Where", "mount", next(iter(titles)), **options)
            label, usual = text.with_unit("Height", scenario.units.length), usual_height(scenario)
            options = {"format": "%g", "width": 85, "disabled": mount == _OWN_SITES}
            widgets.kept(st.number_input, label, f"hang-{usual}", usual, **options)
        with button:
            words = "Aim them for me" if mount == _OWN_SITES else "Place them for me"
            widgets.button(words, lambda: _start(workspace, mount), type="primary", width="stretch")


def placing_area(workspace: Workspace) -> shapely.Geometry | None:
    """What the walls enclose, while placing is on offer and would keep to it."""
    scenario = workspace.scenario
    if not (workspace.settings.covers and scenario.walls and len(scenario.devices)):
        return None
    found = enclosure_of(scenario, _height(scenario))
    return found.area if found.holds_all else None


def _start(workspace: Workspace, mount: str) -> None:
    scenario, settings = workspace.scenario, workspace.settings.effective()
    if mount == _OWN_SITES:
        work = partial(aim, scenario, settings)
    else:
        own, where, height = placing_choice(workspace)
        earlier = dict.fromkeys(set(scenario.sites.ids) - set(own.sites.ids), scenario.model.max_level)
        last = workspace.finished_plan(workspace.document) or evaluate(scenario, earlier)
        work = partial(place, own, settings, where, height, last=last)
    jobs.cancel(_SLOT)
    jobs.background(_SLOT, (scenario, settings), lambda job: work(job.watch), 1)


def take_placed(workspace: Workspace) -> None:
    """Take the sites of a finished search, as one step. A search that an edit has overtaken is dropped."""
    job: jobs.Job[Placed] | None = jobs.jobs().get(_SLOT)
    if job is None:
        return
    if job.key != (workspace.scenario, workspace.settings.effective()):
        jobs.cancel(_SLOT)
    elif job.done.is_set() and (placed := job.result):
        jobs.cancel(_SLOT)
        shown = workspace.finished_plan(workspace.document) or placed.before
        if placed.after.stopped and rank_of(placed.after) <= rank_of(shown):
            workspace.notice = Notice("info", "It was stopped before it found anything better, so nothing has changed.")
        elif workspace.edit(lambda _: placed.after.scenario):
            workspace.remember(placed.after)
            workspace.placed_sites = placed.new_sites
            if words := " ".join(filter(None, [_verdict(placed, shown), placed.note, _price_note(placed)])):
                workspace.notice = Notice("info", words)


def _verdict(placed: Placed, shown: Plan) -> str:
    """How the result compares with the plan that was on show, unless it is simply better."""
    now, then = (np.sort(plan.scenario.sites.xy[plan.chargers] @ (1, 1j)) for plan in (placed.after, shown))
    if rank_of(placed.after) == rank_of(shown) and np.array_equal(now, then):
        return "Nothing that was tried does better than the sites you had."
    if rank_of(placed.after) < rank_of(shown):
        had = f"{counted(shown.working, 'device')} work with {answer.price(shown.scenario, shown.cost)}"
        return f"Hung as before, {had}, which is better. Undo brings that back."
    return ""


def _price_note(placed: Placed) -> str:
    scenario = placed.after.scenario
    if not placed.added or np.isnan(scenario.sites.cost).all():
        return ""
    usual = answer.price(scenario, scenario.charger_cost)
    return f"The new positions cost the usual {usual}. Select one to give it a price of its own."


def show_placing_status() -> None:
    if job := jobs.jobs().get(_SLOT):
        jobs.show_status(_SLOT, job, job.done.is_set() and job.result is None, None)
