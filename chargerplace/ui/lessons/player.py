"""The step-through player. It sends static/player.js the frames that it asks for."""

import secrets
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from typing import Any

import numpy as np
import streamlit as st

from chargerplace.analysis.explaining.explain import demands_are_nominal
from chargerplace.basics.wording import amount
from chargerplace.figures.field import point_count
from chargerplace.figures.style import to_json
from chargerplace.figures.teaching import step_figure
from chargerplace.lessons.board import DEVICES, SERVED, SITES, board_of
from chargerplace.lessons.course.slide import Bar, Piece
from chargerplace.lessons.formula import GAIN, PER, RATIO, score_text
from chargerplace.lessons.listing import listing
from chargerplace.lessons.own_pass import plan_by
from chargerplace.lessons.replay import Candidate, Replay, Step
from chargerplace.planning.solving import solve_with
from chargerplace.ui.core import components, jobs
from chargerplace.ui.core.workspace import Workspace
from chargerplace.ui.lessons.choices import Playing

_KEY = "player"
_POINTS_PER_WINDOW = 12_000


@dataclass
class _Recording:
    replay: Replay
    start: int = 0
    name: str = field(default_factory=lambda: secrets.token_hex(4))


def show_player(workspace: Workspace, playing: Playing) -> None:
    scenario, own = playing.scenario, playing.own

    def record(job: jobs.Job[_Recording]) -> _Recording:
        plan = plan_by(own, scenario, job.watch) if own else solve_with(scenario, playing.settings, watch=job.watch)
        return _Recording(Replay(plan, own))

    job = jobs.background(_KEY, playing, record, 1)
    if (recording := jobs.follow(_KEY, job)) and not job.stopped:
        _window(workspace, recording, playing.on_board, playing.caveat)


@st.fragment
def _window(workspace: Workspace, recording: _Recording, on_board: bool, caveat: str) -> None:
    def seek(message: components.Message) -> None:
        if message["replay"] == recording.name:
            recording.start = message["want"]

    components.receive(_KEY, workspace, seek)
    replay, scenario = recording.replay, recording.replay.plan.scenario
    size, image_url = max(3, _POINTS_PER_WINDOW // (point_count(scenario) + 200)), components.floor_plan_url(scenario)
    steps = [replay[k] for k in range(recording.start, min(recording.start + size + 1, len(replay)))]
    frames = [
        _frame(replay, step) | _picture(replay, steps[k : k + 2], on_board, image_url)
        for k, step in enumerate(steps[:size])
    ]
    if recording.start == 0:
        frames[0]["sentence"] = f"{caveat} {steps[0].sentence}".lstrip()
    installed = [("installed", "installed")] if scenario.sites.installed.any() else []
    components.mount(
        "player",
        _KEY,
        replay=recording.name,
        count=len(replay),
        start=recording.start,
        window=size,
        scoreTitle="Your score" if replay.own else f"Ratio, per {PER}",
        phases=replay.phases(),
        listing=[line._asdict() for line in listing(replay.plan, replay.own)],
        legend=[
            *SITES,
            ("marked", "just picked"),
            *installed,
            *(SERVED if demands_are_nominal(replay.plan) else DEVICES),
        ],
        frames=frames,
    )


def _frame(replay: Replay, step: Step) -> dict[str, Any]:
    budget = replay.plan.scenario.budget
    before = f"{amount(step.budget_left + step.paid)} → " if step.paid else ""
    left = [Piece(step.budget_left, "charger"), Piece(step.paid, "marked")]
    meters = [
        Bar("Budget left", f"{before}{amount(step.budget_left)} of {amount(budget)}", budget, left),
        Bar(
            "Quality Q",
            amount(step.quality, digits=3),
            max(step.quality, replay.plan.quality),
            [Piece(step.quality, "useful")],
        ),
    ]
    return {
        "sentence": step.sentence,
        "stage": step.stage,
        "line": step.line,
        "byGain": step.rule == GAIN,
        "goesBy": "ratio, gain ÷ cost" if step.rule == RATIO else step.rule.formula,
        "meters": list(map(asdict, meters)),
        "candidates": _rows(step.candidates),
    }


def _rows(candidates: Sequence[Candidate]) -> list[dict[str, Any]]:
    """Each with its figures, and the lengths of the bars behind its gain and score. A score may be infinite."""
    values = np.array([(one.gain, one.score) for one in candidates]).reshape(-1, 2)
    most = values.max(axis=0, initial=0, where=np.isfinite(values))
    lengths = (values / np.where(most > 0, most, 1)).clip(0, 1).tolist()
    return [
        {"site": one.site, "label": one.label, "cost": one.cost, "state": one.state, "bars": bars}
        | {"texts": [amount(one.cost), amount(one.gain, digits=3), score_text(one.score)]}
        for one, bars in zip(candidates, lengths, strict=True)
    ]


def _picture(replay: Replay, steps: list[Step], on_board: bool, image_url: str | None) -> dict[str, Any]:
    """The field after the first of these steps. It names the next step's candidates too, for those who guess."""
    step = steps[0]
    if not on_board:
        named = np.union1d(step.marked, [one.site for each in steps for one in each.candidates]).astype(np.int64)
        return {"field": to_json(step_figure(step, replay.plan, named, image_url))}
    board = board_of(
        step.plan,
        tones=dict.fromkeys(step.marked.tolist(), "marked"),
        movable=(),
        served_only=demands_are_nominal(replay.plan),
        idle_levels=step.offered,
        received=step.received,
    )
    return {"board": asdict(board)}
