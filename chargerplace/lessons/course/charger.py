"""Step 1: one charger, and the words for what it does."""

from dataclasses import replace

import numpy as np

from chargerplace.lessons import fields
from chargerplace.lessons.board import DEVICES, board_of
from chargerplace.lessons.course.numbers import equals, power
from chargerplace.lessons.course.progress import FieldState, Progress
from chargerplace.lessons.course.slide import Bar, Choice, Note, Piece, Slide
from chargerplace.lessons.editing import APART, with_level
from chargerplace.planning.plan import Plan
from chargerplace.planning.solving import evaluate


def _plan(state: FieldState) -> Plan:
    return evaluate(state.scenario, {"A": int(state.scenario.sites.level[0])})


def _levels(state: FieldState) -> Choice:
    def choose(index: int) -> None:
        state.scenario = with_level(state.scenario, 0, index + 1)

    options = [str(level + 1) for level in range(state.scenario.model.max_level)]
    return Choice("Level", options, int(state.scenario.sites.level[0]) - 1, choose)


def _most(plan: Plan) -> float:
    """What a device receives as near to the charger as it can be dragged."""
    return float(plan.site_levels[0] * plan.scenario.model.base_power(np.array([APART]))[0])


def _reach(plan: Plan) -> str:
    return f"reach {plan.scenario.model.radius(int(plan.site_levels[0])):.0f}"


def _use(plan: Plan, device: int, label: str, scale: float) -> Bar:
    used, demand = plan.utility[device], plan.scenario.devices.demand[device]
    wasted = plan.received[device] - used
    pieces = [Piece(used, "useful", "used"), Piece(wasted, "waste", "wasted")]
    return Bar(label, f"uses {power(used)}, wastes {power(wasted)}", scale, pieces, (demand, f"demand {power(demand)}"))


def reach(progress: Progress) -> Slide:
    state = progress.state_of(fields.OUT_OF_REACH)
    plan = _plan(state)
    got = plan.received[0]
    board = board_of(
        plan,
        site_labels=["charger"],
        device_labels=[f"device\nreceives {power(got)}"],
        served_only=True,
        ruler=(0, 1),
        reach_label=_reach(plan),
    )
    board.points[0] = replace(board.points[0], level=0)  # Levels come with the next slide.
    return Slide(
        "A charger reaches only so far",
        [
            "A wireless [charger|charger] sends power through the air to a **device**.",
            "The further away the device is, the less arrives. Beyond the charger's **reach**, nothing does.",
            "No mouse? Tab to a point and move it with the arrow keys. **Shift** makes the steps ten times as long.",
        ],
        "Drag the device into the circle.",
        note=Note(f"It receives {power(got)}. The closer it is, the more it gets.", "good") if got else Note(),
        board=board,
        bars=[Bar("Power received", power(got), _most(plan), [Piece(got, "useful")])],
        move=state.move,
        document=state.document("gain"),
    )


def level(progress: Progress) -> Slide:
    state = progress.state_of(fields.TOO_LOW)
    plan, model = _plan(state), state.scenario.model
    got, chosen, cost = plan.received[0], int(plan.site_levels[0]), plan.power_used
    dearest = model.max_level * model.p_min
    return Slide(
        "A level is how hard it transmits",
        [
            f"The number on a charger is its **level**: its power setting, from 1 to {model.max_level}. "
            "A higher level reaches further, and delivers more.",
            f"But it draws more power. That is its **cost**: {model.p_min:g} for each level.",
        ],
        "Raise the level until the device gets power.",
        note=Note(f"Level {chosen} reaches it, at a cost of {chosen} × {model.p_min:g} = {cost:g}.", "good")
        if got
        else Note(f"Level {chosen} costs only {cost:g}, but does not reach the device."),
        board=board_of(
            plan,
            site_labels=[f"level {chosen}\ncost {cost:g}"],
            device_labels=[f"receives {power(got)}"],
            served_only=True,
            ruler=(0, 1),
            reach_label=_reach(plan),
        ),
        bars=[
            Bar("Cost", f"{cost:g}", dearest, [Piece(model.p_min, "charger", f"{model.p_min:g}")] * chosen),
            Bar("Power received", power(got), max(got, 3 * model.p_th), [Piece(got, "useful")]),
        ],
        controls=[_levels(state)],
        move=state.move,
        tap=lambda _: _levels(state).act(chosen % model.max_level),
        document=state.document("gain"),
    )


def demand(progress: Progress) -> Slide:
    state = progress.state_of(fields.HALF_FULL)
    plan = _plan(state)
    got, need = plan.received[0], state.scenario.devices.demand[0]
    return Slide(
        "A device can use only so much",
        [
            f"Each device has a **demand**: the most power it can use. This one's is {power(need)}.",
            "What it receives up to that is [useful|used]. Once it is **full**, the rest is [waste|wasted].",
        ],
        "Drag the device closer, until power goes to waste.",
        note=Note(f"It is full. Of the {power(got)} that arrives, {power(got - need)} is wasted.", "good")
        if plan.full[0]
        else Note(f"It still lacks {power(need - got)}."),
        board=board_of(
            plan, DEVICES, site_labels=["charger"], device_labels=[f"receives {power(got)}\ndemand {power(need)}"]
        ),
        bars=[_use(plan, 0, "The device", max(_most(plan), 2 * need))],
        controls=[_levels(state)],
        move=state.move,
        document=state.document("gain"),
    )


def quality(progress: Progress) -> Slide:
    state = progress.state_of(fields.TWO_DEVICES)
    plan, most = _plan(state), state.scenario.total_demand
    terms = " + ".join(map(power, plan.utility))
    scale = max(most, plan.received.max())
    total = Bar("Quality Q", power(plan.quality), scale, [Piece(used, "useful", power(used)) for used in plan.utility])
    return Slide(
        "Quality Q is all the power used",
        [
            "Add up what every device uses. That sum is the **charging quality, Q**. Waste does not count.",
            "The whole game is to make Q large.",
        ],
        f"Drag things or change the level, until Q = {power(most)}.",
        f"Q = {terms} {equals(plan.utility, plan.quality)} [useful|{power(plan.quality)}]",
        Note("Both devices are full, so Q can go no higher. More power would only be wasted.", "good")
        if plan.full.all()
        else Note(),
        board_of(
            plan,
            DEVICES,
            site_labels=["charger"],
            device_labels=[f"device {k + 1}\nuses {power(used)}" for k, used in enumerate(plan.utility)],
        ),
        bars=[*(_use(plan, k, f"Device {k + 1}", scale) for k in range(2)), total],
        controls=[_levels(state)],
        move=state.move,
        document=state.document("gain"),
    )
