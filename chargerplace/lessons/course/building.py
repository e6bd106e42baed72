"""Step 7: the learner builds traps of rising difficulty."""

from dataclasses import dataclass, field

from chargerplace.basics.wording import percent_at_least
from chargerplace.lessons import fields
from chargerplace.lessons.adversary import find_trap
from chargerplace.lessons.board import BEST, DEVICES, board_of
from chargerplace.lessons.course import scores
from chargerplace.lessons.course.progress import Progress, Search
from chargerplace.lessons.course.slide import PER, Bar, Button, Note, Piece, Slide, power, share
from chargerplace.lessons.fig4 import LEVELS
from chargerplace.lessons.rescue import rescue
from chargerplace.lessons.rules import GREEDY_FLOOR, TWO_CHOICE_GUARANTEE, Contest, picks_of
from chargerplace.planning.document import Document
from chargerplace.planning.settings import Settings
from chargerplace.scenario.model import TIE
from chargerplace.scenario.scenario import Scenario

_MARGIN = 1e-9
"""A share that is exactly on the target misses it, whatever rounding does."""


@dataclass(frozen=True)
class Target:
    title: str
    lead: str
    rules: tuple[str, ...]
    below: float
    hints: tuple[str, ...]
    start: Scenario = field(default_factory=lambda: fields.SANDBOX)


TARGETS = (
    Target(
        "Fool the gain rule",
        "It takes the largest gain, whatever that costs.",
        ("gain",),
        0.6,
        (
            "Make one site eat the whole budget: tap D until its level is 4.",
            "D must have the largest gain, but only just. Spread the other devices over the cheap sites.",
            "With D at level 4, drag one of C's devices next to A, a little further out than A's own.",
        ),
    ),
    Target(
        "Fool the ratio rule",
        "It takes the best gain for the cost, even if that blocks something big.",
        ("ratio",),
        0.4,
        (
            "A site at level 4 needs the whole budget, so any cheap pick blocks it.",
            "Put D at level 4 and give it most of the devices. Leave one with A, as bait.",
            "A's gain must be over a quarter of D's. Drag A's device close to A, and D's five towards its rim.",
        ),
    ),
    Target(
        "Fool both at once",
        "Neither trap of step 3 does that. Invent a third.",
        ("gain", "ratio"),
        0.85,
        (
            "At equal levels the two rules agree. Think of step 2: a site that steals its neighbours' devices.",
            "Put three sites at level 2 in a row, with their circles well overlapping. Move the fourth away.",
            "Put two devices in each overlap, where the middle site fills them, and one beyond each outer site.",
        ),
        fields.SOON_FULL,
    ),
    Target(
        "Fool both, further",
        f"This one is hard. However you try, step 4 keeps the better rule above {share(TWO_CHOICE_GUARANTEE)}.",
        ("gain", "ratio"),
        0.75,
        (
            "With all sites at level 2, k = 2, and step 6 promises 75%. So mix the levels.",
            "Lay both traps of step 3 at once: a level 4 site as one bait, and two level 1 sites as the other.",
            "Put C at level 4 and D at level 3. Then drag D's devices well clear of C's circle.",
        ),
    ),
)


def explanation(contest: Contest, rule: str) -> str:
    """What a rule does on this field, and why that falls short."""
    scenario, plan = contest.scenario, contest.by(rule)
    (order, gains), ids = picks_of(plan), scenario.sites.ids
    opening = f"The {scores.RULES[rule].lower()} takes {scores.names(scenario, order, ', then ')}"
    wrong = [site for site in order if not contest.best.site_levels[site]]
    if contest.share(plan) > 0.999 or not wrong:
        return f"{opening}, which is as good as the best plan."
    missed = [site for site in contest.best.chargers if not plan.site_levels[site]]
    alone, beside = contest.gains()[contest.best.chargers].sum(), contest.gains(wrong)[contest.best.chargers].sum()
    decoy, blocked = wrong[0], rescue(contest).blocked
    gain = power(gains[order.tolist().index(decoy)])
    if rule == "ratio" and blocked is not None and blocked in missed and contest.costs[blocked] > contest.costs[decoy]:
        cheap = f"Site {ids[decoy]} is good value but gains only {gain}"
        return f"{opening}. {cheap}, and when its turn comes, {ids[blocked]} no longer fits."
    if contest.costs[decoy] <= contest.costs[missed].max(initial=0) and beside < alone * 0.99:
        return f"{opening}. Site {ids[decoy]} looks best, but serves devices that the ★ sites would have served anyway."
    spent = f"Site {ids[decoy]} gains {gain} but costs {contest.costs[decoy]:g}"
    return f"{opening}. {spent}, which leaves no room for {scores.names(scenario, missed, ' and ')}."


def _explained(contest: Contest, rules: tuple[str, ...]) -> str:
    if len(rules) == 2 and contest.by("gain").levels == contest.by("ratio").levels:
        return explanation(contest, "gain").replace("The gain rule takes", "Both rules take")
    return " ".join(explanation(contest, rule) for rule in rules)


def _not_yet(contest: Contest, rule: str, target: Target) -> str:
    """Why a rule is still above the target: what it takes first, and by how much that wins."""
    ids, (order, _) = contest.scenario.sites.ids, picks_of(contest.by(rule))
    if not len(order):
        return "**Not yet.** No site reaches a device."
    fooled = [other for other in target.rules if contest.share(contest.by(other)) < target.below - _MARGIN]
    verdict = f"**Halfway:** the {fooled[0]} rule is down." if fooled else "**Not yet.**"
    opening, first = f"{verdict} The {scores.RULES[rule].lower()}", order[0]
    if contest.share(contest.by(rule)) < 0.999:
        return f"{opening} is fooled, but still gets {share(contest.share(contest.by(rule)))}."
    values = contest.gains() * (PER / contest.costs if rule == "ratio" else 1)
    rival = max((site for site in range(len(ids)) if site != first), key=lambda site: values[site])
    reason = f"its {rule} of {power(values[first])} beats {ids[rival]}'s {power(values[rival])}"
    if values[rival] >= values[first] * (1 - TIE):
        reason = f"it ties with {ids[rival]}, and the earlier letter wins"
    return f"{opening} starts with {ids[first]}, a good pick: {reason}."


def build(progress: Progress, number: int) -> Slide:
    target, values = TARGETS[number], progress.values
    hints, searches, showing = (f"{what} {number}" for what in ("hints", "searches", "showing"))
    mine, example = (progress.table(target.start, f"{whose} {number}") for whose in ("trap", "example"))
    table = example if values.get(showing) else mine
    contest, scenario = Contest(table.scenario), table.scenario
    rule = max(target.rules, key=lambda name: contest.by(name).quality)
    reached, hint = contest.share(contest.by(rule)), values.get(hints, 0)
    who = "both rules" if len(target.rules) > 1 else f"the {scores.RULES[rule].lower()}"

    def next_level(site: int) -> None:
        level = int(table.scenario.sites.level[site]) % scenario.model.max_level + 1
        table.scenario = fields.with_level(table.scenario, site, level)

    def search() -> None:
        seed = values[searches] = values.get(searches, 0) + 1
        progress.search = Search(
            lambda watch: find_trap(target.start, target.rules, target.below, seed, watch).scenario, show
        )

    def show(found: Scenario) -> None:
        example.scenario, values[showing] = found, 1

    def stop() -> None:
        progress.search = None

    won = reached < target.below - _MARGIN
    told = [f"**Hint {hint} of {len(target.hints)}.** {target.hints[hint - 1]}"] if hint else []
    controls = [
        Button("Another hint" if hint else "Hint", lambda: values.update({hints: hint % len(target.hints) + 1})),
        Button("Show me one", search),
        mine.reset_button,
    ]
    if progress.search:
        note, controls = Note(), [Button("Stop", stop)]
    elif table is example:
        opening = "A search found this one." if won else "This one misses the target."
        note = Note(f"{opening} {_explained(contest, target.rules)}")
        controls = [Button("Back to mine", lambda: values.pop(showing)), Button("Show another", search)]
    elif won:
        note = Note(f"**You did it!** Only {share(reached)}. {_explained(contest, target.rules)}", "good")
        controls = controls[1:]
    else:
        note = Note("\n".join(told if scenario == target.start else [*told, _not_yet(contest, rule, target)]))
    ids, gains, mark = scenario.sites.ids, contest.gains(), (target.below, f"target: below {share(target.below)}")
    return Slide(
        target.title,
        [
            target.lead,
            f"Drag anything. Tap a site to change its level. The budget is {scenario.budget:g}, a level costs "
            f"{scenario.model.p_min:g}, and each demand is {power(scenario.devices.demand[0])}.",
        ],
        f"Target {number + 1} of {len(TARGETS)}: get {who} below {share(target.below)}.",
        note=note,
        board=board_of(
            contest.by(rule),
            (("on", f"{'better' if len(target.rules) > 1 else rule} rule's pick"), *BEST, *DEVICES),
            site_labels=[
                f"{ids[site]} · gain {power(gains[site])}\nratio {power(PER * gains[site] / cost)}"
                for site, cost in enumerate(contest.costs)
            ],
            starred=contest.best.chargers,
        ),
        bars=[
            *(
                scores.standing(
                    f"{title}: {scores.names(scenario, contest.by(name).chargers)}",
                    contest.by(name),
                    contest,
                    mark if name in target.rules else None,
                )
                for name, title in scores.RULES.items()
            ),
            scores.standing(f"Best plan: {scores.names(scenario, contest.best.chargers)}", contest.best, contest),
        ],
        controls=controls,
        move=table.move,
        tap=next_level,
        document=Document(scenario, Settings("two-choice" if len(target.rules) > 1 else rule)),
    )


def summary(progress: Progress) -> Slide:
    slider = progress.slider("Highest level, L", [str(levels) for levels in LEVELS], 2)
    levels = LEVELS[slider.chosen]

    def promise(label: str, part: float, text: str = "") -> Bar:
        return Bar(label, text or f"at least {percent_at_least(part)}", 1.0, [Piece(part, "useful")])

    return Slide(
        "What each method promises",
        [
            "The paper calls step 6's greedy **GPA** (greedy placement algorithm). Two more methods choose the levels "
            "too. The long names are our reading.",
            "**TCA** (two-choice algorithm) offers both rules every level of every site, then keeps one level per "
            "site. That divides the promise by L.",
            "**FLA** (fixed-level algorithm) first gives each site its best-value level, then runs both rules.",
        ],
        "These are worst cases. Raise L, and watch TCA's.",
        bars=[
            promise("One rule alone", 0.0, "no promise"),
            promise("The better rule", TWO_CHOICE_GUARANTEE),
            promise("Equal costs: GPA", GREEDY_FLOOR),
            promise("Free levels: TCA", TWO_CHOICE_GUARANTEE / levels),
            promise("Free levels: FLA", 0.0, "no promise"),
        ],
        controls=[slider],
        replay=("five-sites", "tca"),
    )
