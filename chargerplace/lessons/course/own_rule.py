"""Step 8: the learner's own rule on every trap, and their homework."""

import numpy as np

from chargerplace.basics import checks
from chargerplace.basics.errors import ScenarioError
from chargerplace.lessons import fig4
from chargerplace.lessons.course.building import strongest, trap_board
from chargerplace.lessons.course.explaining import explanation
from chargerplace.lessons.course.numbers import share
from chargerplace.lessons.course.progress import Progress
from chargerplace.lessons.course.slide import Control, Entry, Note, Slide, Table
from chargerplace.lessons.dense import DenseInstance
from chargerplace.lessons.formula import GAIN, LONGEST, RATIO, parse_rule
from chargerplace.lessons.homework import LONGEST_NAME
from chargerplace.lessons.targets import OWN, targets
from chargerplace.planning.document import Document
from chargerplace.planning.settings import Settings

_PAPERS_TRAPS = {f"({letter})": fig4.counterexample(fig4.Case(letter)) for letter in "ab"}


def write_rule(progress: Progress) -> Slide:
    rule, own = progress.rule, progress.homework().traps
    traps = _PAPERS_TRAPS | {str(number): trap for number, trap in own.items()}
    choice = progress.choice("Show trap", "rule's field", list(traps))
    scenario, rows = list(traps.values())[choice.chosen], []
    for name, trap in traps.items():
        shares = map(DenseInstance.of(trap).share, (GAIN, RATIO, rule))
        rows.append([f"Trap {name}" if name in _PAPERS_TRAPS else f"Your trap {name}", *map(share, shares)])

    def try_out(text: str) -> None:
        try:
            progress.rule, progress.visit.mistake = parse_rule(text), None
        except ScenarioError as error:
            progress.visit.mistake = text, str(error)

    typed, mistake = progress.visit.mistake or (rule.formula, "")
    told = [explanation(scenario, [rule])]
    if not all(np.isfinite(pick.scores[pick.candidates]).all() for pick in DenseInstance.of(scenario).picks(rule)):
        told.append("Some scores are not numbers here: ∞ ranks highest, and “none” lowest.")
    if not own:
        told.append("Traps that you build join the table.")
    return Slide(
        "Write a rule of your own",
        [
            "Of the sites that fit and add something, your rule takes the highest **score**, again and again.",
            "Make the score from **gain**, **cost** and the budget that is **left**, with + − * / ^ ( ) and sqrt, log, "
            "exp, abs, min, max.",
        ],
        "Try gain / cost^0.2 or gain / cost^2. Which rules escape both of the paper's traps?",
        f"score = {rule.formula}",
        Note() if mistake else Note(" ".join(told)),
        trap_board(scenario, rule, "your rule's", movable=False, served_only=choice.chosen < len(_PAPERS_TRAPS)),
        table=Table(
            ["Share of the best plan", "Gain rule (Eq. 5)", "Ratio rule (Eq. 6)", "Your rule"], rows, choice.chosen
        ),
        controls=[Entry("Score", typed, try_out, 2 * LONGEST, "Try it", mistake), choice],
        document=Document(scenario, Settings("two-choice")),
        rule=rule,
    )


def hand_in(progress: Progress) -> Slide:
    received = progress.visit.received
    homework = received or progress.homework()
    every, traps, rows = targets(homework.rule), homework.traps, []
    for number, target in every.items():
        goal = f"{number}. Get {target.whom} below {share(target.below)}"
        if number in traps:
            reached = target.share(traps[number])
            rows.append([goal, share(reached), "✓ met" if target.is_met_by(reached) else "not yet"])
        else:
            rows.append([goal, "", "not tried"])

    def rename(text: str) -> None:
        progress.name = checks.printable(text)

    controls: list[Control] = [] if received else [Entry("Your name", progress.name, rename, LONGEST_NAME)]
    board = document = shown = None
    if traps:
        choice = progress.choice("Show trap", "handed trap", list(map(str, traps)), first=OWN)
        shown = list(traps)[choice.chosen]
        trap, rule = traps[shown], strongest(traps[shown], every[shown])
        board = trap_board(trap, rule, "the rule's", movable=False)
        document = Document(trap, Settings(every[shown].algorithm))
        if len(traps) > 1:
            controls.append(choice)
    title = "Hand in"
    words = [
        "The link and the file each hold your name, your rule, and for each target your last win, or else your last "
        "try. After a change, take a new one.",
        "Your lecturer works the shares out afresh, and sees which traps are like each other or like the search's.",
    ]
    note = Note() if homework.name else Note("Type your name before you take the link or the file.")
    if not traps:
        note = Note("You have built no trap yet. Go to step 7, or one slide back.", "warning")
    if received:
        title, note = f"Handed in by {homework.name or 'a learner without a name'}", Note()
        words = ["This came with the link, and its shares are worked out afresh. Your own traps stay as they are."]
    return Slide(
        title,
        words,
        formula=f"score = {homework.rule.formula}",
        note=note,
        board=board,
        table=Table(["Target", "Share reached", "Result"], rows, None if shown is None else shown - 1),
        controls=controls,
        document=document,
        rule=homework.rule if shown == OWN else None,
        homework=None if received else homework,
    )
