"""The two summaries: of the paper's methods, and of the course."""

from chargerplace.basics.wording import percent_at_least
from chargerplace.lessons import fields
from chargerplace.lessons.course.numbers import share
from chargerplace.lessons.course.progress import Progress
from chargerplace.lessons.course.slide import Bar, Button, Note, Piece, Slide, Table
from chargerplace.lessons.fig4 import LEVELS
from chargerplace.lessons.instance import GREEDY_FLOOR, TWO_CHOICE_GUARANTEE
from chargerplace.lessons.targets import OWN


def methods(progress: Progress) -> Slide:
    slider = progress.slider("Highest level, L", [str(levels) for levels in LEVELS], 2)
    levels = LEVELS[slider.chosen]

    def promise(label: str, part: float) -> Bar:
        return Bar(label, f"at least {percent_at_least(part)}" if part else "no promise", 1.0, [Piece(part, "useful")])

    return Slide(
        "Aside: the paper's methods by name",
        [
            "The paper calls step 6's greedy **GPA** (greedy placement algorithm). Two more methods choose the levels "
            "too. The long names are our reading.",
            "**TCA** (two-choice algorithm) offers both rules every level of every site, then keeps one level per "
            "site. That divides the promise by L.",
            "**FLA** (fixed-level algorithm) first gives each site its best-value level, then runs both rules.",
        ],
        "These are worst cases. Raise L, and watch TCA's.",
        bars=[
            promise("One rule alone", 0.0),
            promise("The better rule", TWO_CHOICE_GUARANTEE),
            promise("Equal costs: GPA", GREEDY_FLOOR),
            promise("Free levels: TCA", TWO_CHOICE_GUARANTEE / levels),
            promise("Free levels: FLA", 0.0),
        ],
        controls=[slider],
        document=progress.state_of(fields.FIVE_SITES).document("tca"),
    )


def recap(progress: Progress) -> Slide:
    floor, promise, visit = share(GREEDY_FLOOR), share(TWO_CHOICE_GUARANTEE), progress.visit
    met = len(progress.homework().met())
    note = Note(f"You have met {met} of the {OWN} targets.", "good" if met == OWN else "info")
    controls = [Button("Start over", lambda: setattr(visit, "confirming", True))]
    if visit.confirming:
        note = Note("That forgets your answers, your traps and your rule.", "warning")
        controls = [Button("Keep them", lambda: setattr(visit, "confirming", False)), Button("Forget", progress.clear)]
    return Slide(
        "What you have seen",
        [
            "A greedy rule is quick, and it can be fooled.",
            "One trap shows how bad a rule can be. Only a proof shows how good it always is.",
            f"Our proof needs only that a site never lowers Q, and **diminishing returns**. So its {promise} holds "
            "far beyond chargers.",
        ],
        note=note,
        table=Table(
            ["Step", "Idea", "What it comes to"],
            [
                ["1, 2", "Choose within a budget", "Q is the power that is used. Greedy never looks ahead."],
                ["3", "Each rule has a trap", "Gain overpays and ratio blocks itself. Each falls to about 1/L."],
                ["4", "Run both, keep the better", "That has at least half of the overspent plan."],
                ["5", "Diminishing returns", "A device fills up, so a site never adds more to a larger set."],
                [
                    "6",
                    "Each pick closes its part",
                    f"The overspent plan is sure of {floor}, and so the better rule of {promise}.",
                ],
                ["7, 8", "Test a rule by trapping it", "Escaping the known traps is no guarantee."],
            ],
        ),
        controls=controls,
    )
