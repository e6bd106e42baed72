"""Step 3: the paper's Fig. 4. Each rule has a field that fools it."""

import math
from dataclasses import replace
from typing import Any

from chargerplace.basics.wording import counted
from chargerplace.lessons import fig4
from chargerplace.lessons.board import BEST, SERVED, SITES, Board, board_of
from chargerplace.lessons.course import scores
from chargerplace.lessons.course.progress import Progress
from chargerplace.lessons.course.slide import PER, Bar, Choice, Note, Piece, Slide, Slider, fine, share
from chargerplace.lessons.fig4 import Case
from chargerplace.lessons.rules import Contest, picks_of
from chargerplace.planning.document import Document
from chargerplace.planning.plan import Plan
from chargerplace.planning.settings import Settings

TRAPS = ("(a) gain rule", "(b) ratio rule")
_GUESSES = ("All of it", "Half or more", "Less than half")
_EPSILONS = [round(fig4.EPS_STEP * k, 4) for k in range(1, round(fig4.EPS_MOST / fig4.EPS_STEP) + 1)]


def _ratios(contest: Contest) -> list[float]:
    return (contest.gains() / contest.costs * PER).tolist()


def _labels(contest: Contest, case: Case) -> list[str]:
    """Where there are many small sites, the first stands for all."""
    ids, gains, ratios = contest.scenario.sites.ids, contest.gains(), _ratios(contest)
    labels = [
        f"{ids[site].split()[0]} · cost {cost:,g}\ngain {fine(gains[site])}"
        + (f"\nratio {fine(ratios[site])}" if case.letter == "b" else "")
        for site, cost in enumerate(contest.costs)
    ]
    return [text if len(ids) <= 5 or site in (0, len(ids) - 1) else "" for site, text in enumerate(labels)]


def _guess_for(part: float) -> int:
    return 0 if part > 0.999 else 1 if part >= 0.5 else 2


def guess(progress: Progress, letter: str) -> Slide:
    case = replace(progress.case, letter=letter)
    table, rule = progress.table(fig4.counterexample(case), f"guess {letter}"), scores.RULES[case.fooled].lower()
    contest, plan = table.posed()
    question, budget = progress.question(f"guess {letter}", _GUESSES), f"{table.scenario.budget:,g}"
    gains = contest.gains()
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
        f"small's ratio = {fine(gains[0])} ÷ {contest.costs[0]:g} × {PER} = {fine(_ratios(contest)[0])}"
        if letter == "b"
        else "",
        note=Note() if question.chosen is None else Note("Noted. Press Next to see what it does."),
        board=board_of(plan, (*SITES, *SERVED), site_labels=_labels(contest, case), movable=(), served_only=True),
        bars=[scores.spending(plan), scores.quality("Your plan", plan, float(gains.sum()), write=fine)],
        controls=[question],
        tap=table.toggle,
    )


def _verdict(progress: Progress, case: Case, contest: Contest, untouched: bool, distance: float) -> Note:
    plan = contest.by(case.fooled)
    part, big = contest.share(plan), len(contest.costs) - 1
    if untouched:
        guessed = progress.values.get(f"guess {case.letter}")
        opening = (
            "" if guessed is None else "You guessed right. " if guessed == _guess_for(part) else "Not as you guessed. "
        )
        return Note(f"{opening}It gets {share(part)} of the best plan.", "warning")
    word, values = ("gain", contest.gains()) if case.letter == "a" else ("ratio", _ratios(contest))
    first = "the big site" if big in picks_of(plan)[0][:1] else "a small site"
    facts = f"At distance {distance:.1f}, big's {word} is {fine(values[big])} and small's is {fine(max(values[:big]))}"
    outcome = f"{facts}. It takes {first} first, and gets {share(part)}."
    return Note(f"The trap is gone! {outcome}", "good") if part > 0.999 else Note(outcome, "warning")


def reveal(progress: Progress, letter: str) -> Slide:
    case = replace(progress.case, letter=letter)
    table = progress.table(fig4.counterexample(case), f"trap {letter}")
    contest, start, sites = Contest(table.scenario), Contest(table.start), len(table.start.sites)
    site, device = (sites - 1, 2 * sites - 1) if letter == "a" else (0, sites)
    distance = math.dist(*table.scenario.positions[[site, device]])
    gains, ratios, plan = start.gains(), _ratios(start), contest.by(case.fooled)
    words = [
        f"Big's gain of {fine(gains[-1])} just beats small's {fine(gains[0])}, so the gain rule takes it. "
        "For that tiny lead it spends the whole budget.",
        "The research paper behind this app calls this rule Eq. 5, and this trap Fig. 4(a).",
    ]
    if letter == "b":
        words = [
            f"Small's ratio of {fine(ratios[0])} just beats big's {fine(ratios[-1])}, so the ratio rule takes it. "
            "Now the big site no longer fits, and the rest of the budget is left idle.",
            "The paper calls this rule Eq. 6, and this trap Fig. 4(b).",
        ]
    bars = [scores.standing(scores.RULES[case.fooled], plan, contest, write=fine)]
    if letter == "b":
        bars.append(scores.standing(scores.RULES["gain"], contest.by("gain"), contest, write=fine))
    return Slide(
        "The gain rule overpays" if letter == "a" else "The ratio rule blocks itself",
        words,
        f"Drag the {'big' if letter == 'a' else 'small'} site's device a little outwards, until the trap vanishes.",
        note=_verdict(progress, case, contest, table.scenario == table.start, distance),
        board=board_of(
            plan,
            (*SITES, *SERVED, *BEST),
            site_labels=_labels(contest, case),
            starred=contest.best.chargers,
            movable=[device],
            served_only=True,
            ruler=(site, device),
        ),
        bars=[
            scores.spending(plan, final=True),
            *bars,
            scores.standing("Best plan", contest.best, contest, write=fine),
        ],
        controls=[table.reset_button],
        move=table.move,
        document=Document(table.scenario, Settings(case.fooled)),
        replay=(f"fig4{letter}", case.fooled),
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


def trap_board(case: Case, contest: Contest, plan: Plan) -> Board:
    """A trap to look at, with the best plan starred."""
    return board_of(
        plan,
        (*SITES, *SERVED, *BEST),
        site_labels=_labels(contest, case),
        starred=contest.best.chargers,
        movable=(),
        served_only=True,
    )


def grow(progress: Progress) -> Slide:
    case = progress.case
    contest = Contest(fig4.counterexample(case))
    plan = contest.by(case.fooled)

    def served(label: str, one: Plan) -> Bar:
        pieces = [Piece(used, "useful") for used in one.utility if used]
        value = f"{counted(len(pieces), 'device')} · {share(contest.share(one))}"
        return Bar(label, value, contest.best.quality, pieces)

    return Slide(
        "Make the trap bigger",
        [
            "Let the big site have any level, **L**. It costs as much as L small sites: the whole budget.",
            "The best plan serves L devices. The fooled rule still serves **one**.",
        ],
        "Raise L, and count the devices.",
        board=trap_board(case, contest, plan),
        bars=[served(scores.RULES[case.fooled], plan), served("Best plan", contest.best)],
        controls=_case_controls(progress)[:2],
    )


def how_bad(progress: Progress) -> Slide:
    case = progress.case
    contest, levels = Contest(fig4.counterexample(case)), case.levels
    part, rule = contest.share(contest.by(case.fooled)), scores.RULES[case.fooled]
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
        curve=case,
        bars=[Bar(f"{rule} at L = {levels}", share(part), 1.0, [Piece(part, "useful")], (1 / levels, f"1/{levels}"))],
        controls=_case_controls(progress),
    )
