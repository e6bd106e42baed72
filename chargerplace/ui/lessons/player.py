"""The step-through player. It sends static/player.js the frames that it asks for."""

import secrets
from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from chargerplace.basics.wording import amount
from chargerplace.figures.field import point_count
from chargerplace.figures.style import to_json
from chargerplace.figures.teaching import candidates_chart, step_figure
from chargerplace.lessons.replay import Replay
from chargerplace.planning.settings import Settings
from chargerplace.planning.solving import solve_with
from chargerplace.scenario.scenario import Scenario
from chargerplace.ui.core import components, jobs
from chargerplace.ui.core.workspace import Workspace

_KEY = "player"
_POINTS_PER_WINDOW = 12_000


@dataclass
class _Reel:
    replay: Replay
    start: int = 0
    name: str = field(default_factory=lambda: secrets.token_hex(4))


def show_player(workspace: Workspace, scenario: Scenario, settings: Settings) -> None:
    job = jobs.background(_KEY, (scenario, settings), lambda _: _Reel(Replay(solve_with(scenario, settings))), 1)
    if reel := jobs.follow(_KEY, job):
        _window(workspace, reel)


@st.fragment
def _window(workspace: Workspace, reel: _Reel) -> None:
    def wind(message: components.Message) -> None:
        if message["replay"] == reel.name:
            reel.start = message["want"]

    components.receive(_KEY, workspace, wind)
    replay, scenario = reel.replay, reel.replay.plan.scenario
    size, image_url = max(2, _POINTS_PER_WINDOW // (point_count(scenario) + 200)), components.floor_plan_url(scenario)
    frames = [_frame(replay, k, image_url) for k in range(reel.start, min(reel.start + size, len(replay)))]
    where = {"replay": reel.name, "count": len(replay), "start": reel.start, "window": size}
    components.mount("player", _KEY, **where, phases=replay.phases(), frames=frames)


def _frame(replay: Replay, position: int, image_url: str | None) -> dict[str, Any]:
    step, scenario = replay[position], replay.plan.scenario
    before = f"{amount(step.budget_left + step.paid)} → " if step.paid else ""
    return {
        "sentence": step.sentence,
        "meters": [
            (
                "Budget left",
                f"{before}{amount(step.budget_left)} of {amount(scenario.budget)}",
                step.budget_left / (scenario.budget or 1),
            ),
            ("Quality (Q)", amount(step.quality), min(1.0, step.quality / (replay.plan.quality or 1))),
        ],
        "field": to_json(step_figure(step, replay.plan, image_url)),
        "bars": to_json(candidates_chart(step)),
    }
