"""Whatever a learner drags, each sentence of a slide's note is held to the public solver or to a plain computation."""

import math
import re
from functools import cached_property

import numpy as np
import pytest

from chargerplace import solve
from chargerplace.lessons.course.path import PLACES, TARGET_POSITIONS
from chargerplace.lessons.editing import layout_of
from chargerplace.lessons.instance import picks_of
from tests.helpers import brute_force, plain_quality
from tests.test_lessons_course import at, do, searched, shown, use

CLAIMS = {}
NUMBER, PERCENT, SITES = r"(\d+(?:\.\d+)?)", r"(<?[\d.]+%)", r"(nothing|[A-J](?:(?:, then| \+| and) [A-J])*)"


def claim(pattern):
    """A check of the sentences that match. In the pattern, # is a number, % a share and @ a list of sites."""
    expanded = re.sub("[#%@]", lambda sign: {"#": NUMBER, "%": PERCENT, "@": SITES}[sign[0]], pattern)
    return lambda check: CLAIMS.setdefault(re.compile(expanded), check)


def reads(text, value):
    """Whether a written number or share is this value, rounded."""
    if text.endswith("%"):
        return abs(float(text.strip("<%")) - 100 * value) <= (0.1 if text in ("99.9%", "<0.1%") else 0.05 + 1e-6)
    return abs(float(text) - value) <= 0.5 * 10 ** -max(3, len(text.partition(".")[2])) + 1e-12


def letters(text):
    return [] if text == "nothing" else [ord(letter) - ord("A") for letter in re.findall("[A-J]", text)]


class Field:
    """What is true of the field on a slide."""

    def __init__(self, slide, scenario):
        self.slide, self.scenario, self.levels = slide, scenario, scenario.sites.level
        self.costs = 50.0 * self.levels
        self.on = [site for site, point in enumerate(slide.board.points) if point.on]

    @cached_property
    def best(self):
        return brute_force(self.scenario, self.levels)

    def q(self, sites):
        return plain_quality(self.scenario, [(site, self.levels[site]) for site in set(sites)])

    def received(self, site=0):
        """By the first device."""
        distance = math.dist(self.scenario.sites.xy[site], self.scenario.devices.xy[0])
        power = 0.64 * self.costs[site] / (distance + 10) ** 2
        return power if power >= 0.01 * (1 - 1e-9) else 0

    def gain(self, site, given=()):
        return self.q([*given, site]) - self.q(given)

    def score(self, rule, site, given=()):
        cost = self.costs[site]
        return self.gain(site, given) / {"gain": 1, "ratio": cost / 100, "your": math.sqrt(cost)}[rule]

    def left(self, sites):
        return self.scenario.budget - self.costs[list(sites)].sum()

    def wanted(self, rule, given, room):
        offers = {k: self.score(rule, k, given) for k, cost in enumerate(self.costs) if k not in given and cost <= room}
        top = max(offers.values(), default=0)
        return next((site for site, score in offers.items() if score >= top * (1 - 1e-9) and score > 1e-13), None)

    def order(self, rule):
        if rule != "your":
            return picks_of(solve(self.scenario, rule))[0].tolist()
        order = []
        while (site := self.wanted(rule, order, self.left(order))) is not None:
            order.append(site)
        return order

    def share(self, rule):
        return self.q(self.order(rule)) / self.best if self.best else 1.0

    @property
    def overspent(self):
        order = []
        while self.left(order) >= 0 and (site := self.wanted("ratio", order, self.scenario.budget)) is not None:
            order.append(site)
        return order

    def is_best(self, sites):
        return self.left(sites) >= 0 and self.q(sites) == pytest.approx(self.best)


@claim("It receives #.")
def _(field, power):
    return reads(power, field.received())


@claim("Level # (?:reaches it, at a cost of # × 50 = #|costs only #, but does not reach)")
def _(field, level, factor, cost, idle_cost):
    return 50 * int(level) == float(cost or idle_cost) == field.costs[0] and bool(factor) == bool(field.received())


@claim("It is full. Of the # that arrives, # is wasted.|It still lacks #.")
def _(field, power, waste, lack):
    surplus = field.received() - 0.03
    return reads(lack, -surplus) if lack else reads(power, field.received()) and reads(waste, surplus)


@claim("Both devices are full")
def _(field):
    return field.q([0]) == pytest.approx(0.06)


@claim("@'s gain fell from # to #: some of its devices have power already.")
def _(field, site, before, after):
    (site,) = letters(site)
    return reads(before, field.gain(site)) and reads(after, field.gain(site, field.on)) and before != after


@claim(
    "(?:Not @. )?It takes @, whose gain of # is the largest that fits.(?: It ties with @: the earlier letter wins.)?"
)
def _(field, guess, site, gain, tied):
    *before, pick = field.order("gain")[: len(field.on)]
    rivals = [field.gain(other, before) for other in letters(tied or "nothing")]
    return (
        [pick] == letters(site)
        and guess != site
        and all(reads(gain, one) for one in [field.gain(pick, before), *rivals])
    )


@claim("(?:Nothing useful fits any more, so it stops at|After \\d of 4 picks it has) Q = #.")
def _(field, quality):
    return reads(quality, field.q(field.on)) and set(field.on) == set(field.order("gain")[: len(field.on)])


@claim("The best plan is @, with Q = #. The gain rule gets % of that.")
def _(field, sites, best, share):
    divided = float(field.slide.bars[2].value.removeprefix("Q = ")) / float(best)
    return (
        field.is_best(letters(sites))
        and reads(best, field.best)
        and all(reads(share, one) for one in (field.share("gain"), divided))
    )


@claim("On this field the gain rule has a best plan")
def _(field):
    return field.is_best(field.order("gain"))


@claim("You beat the gain rule! There is a still better plan.")
def _(field):
    return field.q(field.order("gain")) < field.q(field.on) < field.best


@claim(r"(The trap is gone! )?(?:At distance #,|Here) big's (\w+) is # and .*? is #. It takes (\w+) first, and gets %")
def _(field, gone, distance, rule, big, small, first, share):
    *smalls, own = (field.score(rule, site) for site in range(len(field.costs)))
    ruler = math.dist(*field.scenario.positions[list(field.slide.board.ruler)])
    named = field.scenario.sites.ids[field.order(rule)[0]].startswith(first)
    numbers = reads(big, own) and reads(small, max(smalls)) and reads(share, field.share(rule))
    return named and numbers and bool(gone) == (share == "100%") and distance in (None, f"{ruler:.1f}")


@claim("It takes @. Next it wants @, which costs #, but (?:only #|nothing) is left.")
def _(field, taken, blocked, cost, left):
    *picks, last = field.overspent
    return (letters(taken), letters(blocked), float(cost), float(left or 0)) == (
        picks,
        [last],
        field.costs[last],
        field.left(picks),
    )


@claim("(?:Now every useful site fits|Nothing is blocked), so the ratio rule (?:already )?has the best plan.")
def _(field):
    return field.is_best(field.order("ratio")) and field.left(field.overspent) >= 0


@claim("(?:The overspent plan has|devices are shared, and) #(, and the best plan has| falls short of the best,) #.")
def _(field, over, verb, best):
    return (
        reads(over, field.q(field.overspent))
        and reads(best, field.best)
        and ("short" in verb) == (float(over) < float(best))
    )


@claim("@ gains #. @ would add #, which is no more.")
def _(field, first, gain, blocked, added):
    (*picks, last), pick = field.overspent, field.order("gain")[0]
    numbers = reads(gain, field.gain(pick)) and reads(added, field.gain(last, picks)) and float(added) <= float(gain)
    return numbers and letters(first + blocked) == [pick, last]


@claim("Here the blocked site, @, is itself the gain rule's first pick.")
def _(field, site):
    return letters(site) == field.overspent[-1:] == field.order("gain")[:1]


@claim(r"Half is #. The (\w+) rule's (?:first pick has|picks have) #.")
def _(field, half, rule, held):
    sites = field.order("gain")[:1] if rule == "gain" else field.overspent[:-1]
    return reads(half, field.q(field.overspent) / 2) and reads(held, field.q(sites)) and float(held) >= float(half)


@claim("C adds # to S, and # to T. Drag anything: it never adds more to the larger set, since B may")
def _(field, smaller, larger):
    return (
        reads(smaller, field.gain(2, [0])) and reads(larger, field.gain(2, [0, 1])) and float(smaller) >= float(larger)
    )


@claim(r"Case (\d)\. (?:It lacks # with S, and # with T\. C sends #,)?.*: # ≥ #\.")
def _(field, case, *numbers):
    lacks = [0.05 - field.q(sites) for sites in ([0], [0, 1])]
    values = (*lacks, field.received(2), field.gain(2, [0]), field.gain(2, [0, 1]))
    written = all(reads(text, value) for text, value in zip(numbers, values, strict=True) if text)
    return written and int(case) == 1 + sum(lack < 1e-12 for lack in lacks)


@claim("(Now )?B and C (?:compete for nothing|would fill the same room)")
def _(field, apart):
    return bool(apart) == (field.gain(2, [0]) - field.gain(2, [0, 1]) < 1e-9)


@claim("The four ★ sites would fill every device. But A, B and C, each in its turn, gain a bit more.")
def _(field):
    return field.best == pytest.approx(field.scenario.total_demand) and field.order("gain")[:3] == [0, 1, 2]


@claim("It ends with % of the best plan.")
def _(field, share):
    return reads(share, field.share("gain"))


@claim("The gap is #, and 1/4 of it is #. Greedy takes @ and gains #: % of the gap.")
def _(field, gap, quarter, site, gain, share):
    pick, missing = field.order("gain")[len(field.on)], field.best - field.q(field.on)
    numbers = reads(gap, missing) and reads(quarter, missing / 4) and reads(gain, field.gain(pick, field.on))
    shares = all(reads(share, one) for one in (float(gain) / float(gap), field.gain(pick, field.on) / missing))
    return numbers and shares and letters(site) == [pick] and float(share[:-1]) >= 25


@claim("No gap is left to close.")
def _(field):
    return field.q(field.on) >= field.best - 1e-9


@claim("(?:Site|The (blocked) site) @ costs % of the budget, and closes % of this gap.")
def _(field, blocked, site, cost, closed):
    pick, gap = field.overspent[len(field.on)], field.best - field.q(field.on)
    part, whole = map(float, field.slide.bars[1].value.split(" of "))
    shares = all(reads(closed, one) for one in (min(1, field.gain(pick, field.on) / gap), part / whole))
    return (
        shares
        and letters(site) == [pick]
        and bool(blocked) == (field.left([*field.on, pick]) < 0)
        and reads(cost, field.costs[pick] / 1000)
        and float(closed[:-1]) >= float(cost[:-1])
    )


@claim("The overspent plan has %. Without the blocked site, the ratio rule gets %.")
def _(field, over, real):
    order = field.overspent
    above = all(
        field.q(order[:k]) >= field.best * (1 - math.exp(-field.costs[order[:k]].sum() / 1000))
        for k in range(len(order) + 1)
    )
    return above and reads(over, field.q(order) / field.best) and reads(real, field.share("ratio"))


@claim(
    r"(Both rules|The \w+ rule|Your rule) takes? @(?:, which is a best plan|\. Taking @ is the mistake: "
    r"(?:it beats @ on \w+, # to #|it wins a tie with @ by coming first|it looks best to both), "
    r"but leaves (?:nothing|only #, too little) for @)\.( A best plan would have served)?"
)
def _(field, who, order, mistake, beaten, own, other, tied, left, rest, shares):
    rules, order = ["gain", "ratio"] if "Both" in who else [who.lower().split()[-2]], letters(order)
    if any(field.order(rule) != order for rule in rules):
        return False
    if mistake is None:
        return field.is_best(order)
    (pick,), rest = letters(mistake), letters(rest)
    before = order[: order.index(pick)]
    scores = [field.score(rules[0], site, before) for site in (pick, *letters(beaten or tied or mistake))]
    lead = reads(own, scores[0]) and reads(other, scores[1]) and own != other if beaten else math.isclose(*scores)
    room = field.left([*before, pick]) == float(left or 0) < field.costs[rest].sum()
    overlap = field.gain(pick, before + rest) < field.gain(pick, before)
    return lead and room and field.is_best(before + rest) and (overlap or not shares)


@claim(r"(?:The )?(\w+) rule starts with @, a good pick: (?:it beats @ on \w+, # to #|it wins a tie with @|no other)")
def _(field, rule, site, beaten, own, other, tied):
    rule = rule.lower()
    scores = [field.score(rule, one) for one in letters(site + (beaten or tied or site))]
    lead = reads(own, scores[0]) and reads(other, scores[1]) if beaten else math.isclose(*scores)
    return lead and field.order(rule)[:1] == letters(site) and field.is_best(field.order(rule))


@claim(r"(?:The )?(\w+) rule is fooled, but still gets %.")
def _(field, rule, share):
    return reads(share, field.share(rule.lower()))


@claim("You did it! Only %.")
def _(field, share):
    who, below = re.search(r"get (?:the )?(\w+) rules? below (\d+)%", field.slide.task).groups()
    reached = max(map(field.share, ["gain", "ratio"] if who == "both" else [who]))
    return reads(share, reached) and 100 * reached < float(below)


@claim(r"Q = # \+ # [=≈] #")
def _(field, first, second, total):
    return reads(total, field.q([0])) and reads(first, min(0.03, field.received()))


@claim("@'s ratio # ≥ gap ÷ budget × 100 = #")
def _(field, site, ratio, floor):
    (site,), gap = letters(site), field.best - field.q(field.on)
    return (
        reads(ratio, field.score("ratio", site, field.on)) and reads(floor, gap / 10) and float(ratio) >= float(floor)
    )


@claim("gap ≤ .* = % < 1/e")
def _(field, share):
    product = np.prod(1 - field.costs[field.overspent] / 1000)
    return reads(share, product) and 1 - field.q(field.overspent) / field.best <= product + 1e-9 < 1 / math.e


def gesture(course, generator):
    board = course.slide.board
    controls = [
        one for one in course.slide.controls if hasattr(one, "options") or one.label.startswith(("Let", "Show the"))
    ]
    movable = [k for k, point in enumerate(board.points) if point.movable]
    sites = [point.xy for point in board.points if point.site]
    if (kind := generator.random()) < 0.25 and controls:
        control = controls[generator.integers(len(controls))]
        do(
            course,
            "control",
            control=control.label,
            value=int(generator.integers(len(getattr(control, "options", "")) or 1)),
        )
    elif kind < 0.45 and course.slide.tap:
        do(course, "tap", point=int(generator.integers(len(sites))))
    else:
        near = sites[generator.integers(len(sites))] + generator.normal(0, 45, 2)
        do(course, "move", point=int(generator.choice(movable)), to=near.round().tolist())


def check(course):
    """Gives how many claims the note makes."""
    slide, claims = course.slide, 0
    assert not re.search(r"\bnan\b|\binf\b|\s-0\.0", shown(course))
    assert all(sum(piece.amount for piece in bar.pieces) <= bar.scale * (1 + 1e-6) for bar in slide.bars)
    standings = {bar.label[:9]: re.fullmatch(r"Q = (.+) · (.+)", bar.value) for bar in slide.bars}
    if standings.get("Best plan") and (best := float(standings["Best plan"][1])):
        assert all(reads(found[2], float(found[1]) / best) for found in standings.values() if found)
    scenario = slide.document.scenario
    field = Field(slide, scenario)
    rest, formula = (re.sub(r"\*\*|\[\w+\||\]", "", text) for text in (slide.note.text, slide.formula))
    for pattern, holds in CLAIMS.items():
        assert all(holds(field, *found.groups()) for found in pattern.finditer(formula)), formula
        for found in pattern.finditer(rest):
            assert holds(field, *found.groups()), found[0]
            claims += 1
        rest = pattern.sub("", rest)
    assert not re.search(r"\d|\b[A-J]\b", rest), f"No claim covers: {rest}"
    return claims


@pytest.mark.parametrize("place", [place for place in PLACES if at(*place).slide.move], ids=str)
def test_every_sentence_holds_on_a_dragged_field(place):
    course, generator = at(*place), np.random.default_rng(place)
    first = course.slide
    assert not re.search(r"(?<!is )0\.0\d", " ".join(first.words)), "only a demand stays as it is"
    for _ in range(12):
        check(course)
        gesture(course, generator)
        assert (course.slide.title, course.slide.words) == (first.title, first.words)


def test_beating_the_gain_rule_is_told_truly():
    course = at(2, 3)
    assert [check(do(course, "tap", point=site)) for site in (1, 2, 4)] == [0, 1, 1]


def test_a_blocked_site_is_not_compared_with_itself():
    course = at(4, 4)
    do(course, "move", point=6, to=course.slide.board.points[3].xy)
    assert check(course) == 1
    assert "is itself the gain rule's first pick" in course.slide.note.text


@pytest.mark.parametrize("number", TARGET_POSITIONS)
def test_a_trap_is_explained_truly_while_it_is_dragged(number):
    """Random fields are seldom traps, so this starts from one, and goes back to it whenever it is lost."""
    course, generator = at(*PLACES[TARGET_POSITIONS[number]]), np.random.default_rng(number)
    do(course, "control", control="Show me one")
    trap, explained = searched(course).slide.document.scenario, 0
    for _ in range(12):
        if "a best plan." in course.slide.note.text:
            course.progress.visit.example.scenario = trap
        point = int(generator.integers(len(trap.positions)))
        do(course, "move", point=point, to=(trap.positions[point] + generator.normal(0, 15, 2)).tolist())
        explained += check(course) and "is the mistake" in course.slide.note.text
    assert explained >= 5
    do(use(course, "Back to mine"), "restore", saved={f"field trap {number}": layout_of(trap)})
    assert check(course) >= 2
