"""Each greedy algorithm as a few numbered lines, in our own words."""

from typing import NamedTuple

from chargerplace.lessons.formula import Rule
from chargerplace.planning.plan import Plan


class Line(NamedTuple):
    role: str
    """What `Step.line` calls it."""
    text: str
    indented: bool = False


_FIRST_LINES = {
    "gpa": "GPA (we read it as greedy placement) gives every site the same level.",
    "fla": "FLA (we read it as fixed level) gives each site its best-value level.",
    "tca": "TCA (we read it as two-choice) makes each level of each site a candidate.",
}


def listing(plan: Plan, own: Rule | None = None) -> list[Line]:
    """The lines follow from the passes that were recorded, and from the learner's rule if that made them."""
    passes = plan.passes
    twice = len({one.per_unit for one in passes}) > 1
    score = own.formula if own else "gain ÷ cost" if passes[0].per_unit else "the gain"
    scoring = "Score" if twice else f"Work out {score} for"
    lines = [Line("levels", _FIRST_LINES.get(plan.algorithm, "Each site is a candidate, at its own level."))]
    if twice:
        lines.append(Line("twice", "Make two plans, scoring first by gain, then by ratio (gain ÷ cost):"))
    lines += [
        Line("start", "Start with no new chargers.", twice),
        Line("score", f"{scoring} each candidate that fits and adds something.", twice),
        Line("pick", f"Take the top one, pay for it, and go back to line {len(lines) + 2}.", twice),
        Line("end", "Stop when nothing that fits adds anything.", twice),
    ]
    if any(one.start is not None for one in passes):
        lines += [
            Line("duplicates", "Where a site was taken twice, keep its highest level.", twice),
            Line("top-up", "Spend what is left on the best raises of one level.", twice),
        ]
    return [*lines, Line("result", "Return the better plan." if twice else "Return the plan.")]
