"""Step 3: the paper's Fig. 4. Each rule has a field that fools it."""

import math
from dataclasses import replace
from typing import Any

from chargerplace.basics.wording import counted
from chargerplace.lessons import fig4
from chargerplace.lessons.board import BEST, SERVED, SITES, Board, board_of
from chargerplace.lessons.course import scores
from chargerplace.lessons.course.numbers import FINE, fine, for_comparing, share
from chargerplace.lessons.course.progress import FieldState, Progress
from chargerplace.lessons.course.slide import Bar, Choice, Note, Piece, Slide, Slider
from chargerplace.lessons.fig4 import Case
from chargerplace.lessons.formula import PER
from chargerplace.lessons.instance import Instance, picks_of
from chargerplace.planning.document import Document
from chargerplace.planning.plan import Plan
from chargerplace.planning.settings import Settings
from chargerplace.scenario.model import TIE

TRAPS = ("(a) gain rule", "(b) ratio rule")
_DRAGGED = "Synthetic. The paper's case, with one device moved."
_GUESSES = ("All of it", "Half or more", "Less than half")
_EPSILONS = [round(fig4.EPS_STEP * k, 4) for k in range(1, round(fig4.EPS_MOST / fig4.EPS_STEP) + 1)]


def _state(progress: Progress, case: Case, slide: str) -> FieldState:
    return progress.state_of(fig4.counterexample(case), f"{slide} {case.letter} {case.levels} {case.eps:g}")


def _ratios(instance: Instance) -> list[float]:
    return (instance.gains() / instance.costs * PER).tolist()


def _labels(instance: Instance, case: Case) -> list[str]:
    """Where there are many small sites, the first stands for all that are like it."""
    ids, gains, ratios = instance.scenario.sites.ids, instance.gains(), _ratios(instance)
    labels = [
        f"{ids[site].split()[0]} · cost {cost:,g}\ngain {fine(gains[site])}"
        + (f"\nratio {fine(ratios[site])}" if case.letter == "b" else "")
        for site, cost in enumerate(instance.costs)
    ]
    return [text if len(ids) <= 5 or text not in labels[:site] else "" for site, text in enumerate(labels)]


def _guess_for(part: float) -> int:
    return 0 if part >= 1 - TIE else 1 if part >= 0.5 else 2


def guess(progress: Progress, letter: str) -> Slide:
    case = replace(progress.case, letter=letter)
    state, rule = _state(progress, case, "guess"), scores.RULES[case.fooled].lower()
    instance = Instance(state.scenario)
    plan = instance.plan_of(state.picked)
    question, budget = progress.question(f"guess {letter}", _GUESSES), f"{state.scenario.budget:,g}"
    gains = instance.gains()
    words = [
        f"The budget of {budget} buys all {case.levels} small sites, or the big one alone. "
        "These devices use all that they receive.",
        f"Each small site gains {fine(gains[0])}. The big one, whose device is far off, gains {fine(gains[-1])}.",
    ]
    if letter == "b":
        words = [
            "The gain rule ignored cost. The **ratio rule** takes the best value for money instead: the largest "
            f"**ratio**, which is gain per {PER} of cost.",
            f"Here the budget of {budget} buys the small site, or the big one with its {case.levels} devices.",
        ]
    return Slide(
        "Will the gain rule get this one?" if letter == "a" else "Then mind the cost: the ratio rule",
        words,
        f"Tap the sites that you would buy. Then guess: what share of the best plan does the {rule} get?",
        f"small's ratio = {fine(gains[0])} ÷ {instance.costs[0]:g} × {PER} = {fine(_ratios(instance)[0])}"
        if letter == "b"
        else "",
        note=Note() if question.chosen < 0 else Note("Noted. The next slide shows what it does."),
        board=board_of(plan, (*SITES, *SERVED), site_labels=_labels(instance, case), movable=(), served_only=True),
        bars=[scores.spending(plan), scores.quality("Your plan", plan, float(gains.sum()), write=fine)],
        controls=[question],
        tap=state.toggle,
        document=state.document(case.fooled),
    )


def _verdict(progress: Progress, case: Case, instance: Instance, distance: float | None) -> Note:
    """`distance` is that of the device, once it has been dragged."""
    plan, ids = instance.by(case.fooled), instance.scenario.sites.ids
    part, values = instance.share(plan), instance.gains().tolist() if case.letter == "a" else _ratios(instance)
    big, small = values[-1], max(values[:-1])
    write = for_comparing(big, small, least=FINE)
    rival = "small's" if math.isclose(small, min(values[:-1]), rel_tol=TIE) else "the best small site's"
    facts = f"big's {case.fooled} is {write(big)} and {rival} is {write(small)}"
    outcome = f"It takes {ids[picks_of(plan)[0][0]].split()[0]} first, and gets {share(part)} of the best plan."
    if distance is not None:
        text = f"At distance {distance:.1f}, {facts}. {outcome}"
        return Note(f"The trap is gone! {text}", "good") if part >= 1 - TIE else Note(text, "warning")
    text = f"Here {facts}. {outcome}"
    if (guessed := progress.values.get(f"guess {case.letter}")) is not None:
        text = f"You guessed right. {text}" if guessed == _guess_for(part) else f"Not as you guessed. {text}"
    return Note(text, "warning")


def reveal(progress: Progress, letter: str) -> Slide:
    case = replace(progress.case, letter=letter)
    state = _state(progress, case, "reveal")
    instance, sites = Instance(state.scenario), len(state.start.sites)
    site, device = (sites - 1, 2 * sites - 1) if letter == "a" else (0, sites)
    distance = math.dist(*state.scenario.positions[[site, device]])
    plan, rules = instance.by(case.fooled), [case.fooled]
    words = [
        "Whenever big has the largest gain, the gain rule takes it. However tiny the lead, that spends the whole "
        "budget.",
        "The research paper behind this app calls this rule Eq. 5, and this trap Fig. 4(a).",
    ]
    if letter == "b":
        rules.append("gain")
        words = [
            "Whenever small has the larger ratio, however tiny the lead, the ratio rule takes it. Then big no longer "
            "fits, and the rest of the budget is left idle.",
            "The paper calls this rule Eq. 6, and this trap Fig. 4(b).",
        ]
    scenario = state.scenario.replace(description=_DRAGGED) if state.is_changed else state.scenario
    qualities = {scores.RULES[rule]: instance.by(rule).quality for rule in rules} | {"Best plan": instance.best.quality}
    return Slide(
        "The gain rule overpays" if letter == "a" else "The ratio rule blocks itself",
        words,
        f"Drag the {'big' if letter == 'a' else 'small'} site's device a little outwards, until the trap vanishes.",
        note=_verdict(progress, case, instance, distance if state.is_changed else None),
        board=trap_board(case, instance, plan, (site, device)),
        bars=[scores.spending(plan, final=True), *scores.standings(qualities, instance.best.quality, FINE)],
        controls=[state.reset_button],
        move=state.move,
        document=Document(scenario, Settings(case.fooled)),
    )


def _case_controls(progress: Progress) -> tuple[Choice, Slider, Slider]:
    """For the trap, for L and for eps."""
    case = progress.case

    def change(**fields: Any) -> None:
        progress.case = replace(progress.case, **fields)

    nearest = min(range(len(_EPSILONS)), key=lambda k: abs(_EPSILONS[k] - case.eps))
    levels = fig4.LEVELS
    return (
        Choice("Trap", TRAPS, "ab".index(case.letter), lambda k: change(letter="ab"[k])),
        Slider("L", list(map(str, levels)), levels.index(case.levels), lambda k: change(levels=levels[k])),
        Slider("ε", list(map(fine, _EPSILONS)), nearest, lambda k: change(eps=_EPSILONS[k])),
    )


def trap_board(case: Case, instance: Instance, plan: Plan, ruler: tuple[int, int] | None = None) -> Board:
    """A trap with the best plan starred. Only the device at the end of the ruler can be dragged."""
    return board_of(
        plan,
        (*SITES, *SERVED, *BEST),
        site_labels=_labels(instance, case),
        starred=instance.best.chargers,
        movable=ruler[1:] if ruler else (),
        served_only=True,
        ruler=ruler,
    )


def grow(progress: Progress) -> Slide:
    case = progress.case
    instance = Instance(fig4.counterexample(case))
    plan = instance.by(case.fooled)

    def served(label: str, one: Plan) -> Bar:
        pieces = [Piece(used, "useful") for used in one.utility if used]
        value = f"{counted(len(pieces), 'device')} · {share(instance.share(one))}"
        return Bar(label, value, instance.best.quality, pieces)

    return Slide(
        "Make the trap bigger",
        [
            "Let the big site have any level, **L**. It costs as much as L small sites: the whole budget.",
            "The best plan serves L devices. The fooled rule still serves **one**.",
        ],
        "Raise L, and count the devices.",
        board=trap_board(case, instance, plan),
        bars=[served(scores.RULES[case.fooled], plan), served("Best plan", instance.best)],
        controls=_case_controls(progress)[:2],
        document=Document(instance.scenario, Settings(case.fooled)),
    )


def how_bad(progress: Progress) -> Slide:
    case = progress.case
    instance, levels = Instance(fig4.counterexample(case)), case.levels
    part, rule = instance.share(instance.by(case.fooled)), scores.RULES[case.fooled]
    q, eps = fine(fig4.Q), fine(case.eps)
    sums = f"({q} + {eps}) ÷ ({levels} × {q})" if case.letter == "a" else f"{q} ÷ ({levels} × {q} − {eps})"
    bait = f"the big site's device gets {q} + ε" if case.letter == "a" else f"one of the big site's gets {q} − ε"
    return Slide(
        "It can get as bad as you like",
        [
            "One device out of L is about **1/L** of the best plan. With a large L, that is next to nothing.",
            "Only about, since the wrong site needs a tiny lead, set by **ε** (epsilon).",
        ],
        "Raise L, and watch the share fall.",
        f"{sums} = [short|{share(part)}]",
        Note(f"The other devices get {q} each, but {bait}. The smaller ε, the nearer to 1/L."),
        chart=case,
        bars=[Bar(f"{rule} at L = {levels}", share(part), 1.0, [Piece(part, "useful")], (1 / levels, f"1/{levels}"))],
        controls=_case_controls(progress),
        document=Document(instance.scenario, Settings(case.fooled)),
    )
