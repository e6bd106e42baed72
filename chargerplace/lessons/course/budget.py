"""Step 2: a budget, a few sites, and a greedy rule to beat."""

from collections.abc import Iterable

from chargerplace.basics.arrays import Ints
from chargerplace.lessons import fields
from chargerplace.lessons.board import BEST, DEVICES, SITES, board_of
from chargerplace.lessons.course import scores
from chargerplace.lessons.course.progress import Progress
from chargerplace.lessons.course.slide import Button, Note, Slide, power, share
from chargerplace.lessons.rules import Contest, picks_of
from chargerplace.scenario.model import TIE


def _offers(contest: Contest, on: Iterable[int]) -> list[str]:
    taken, ids = set(on), contest.scenario.sites.ids
    return [
        f"{ids[site]} · cost {contest.costs[site]:g}" + ("" if site in taken else f"\ngain +{power(gain)}")
        for site, gain in enumerate(contest.gains(taken))
    ]


def _tied(contest: Contest, taken: Ints, pick: int) -> list[int]:
    """The other sites that fit and gain as much as the pick."""
    offers, left = contest.gains(taken), contest.scenario.budget - contest.costs[taken].sum()
    rivals = (site for site, cost in enumerate(contest.costs) if site != pick and cost <= left)
    return [site for site in rivals if offers[site] >= offers[pick] * (1 - TIE)]


def gains(progress: Progress) -> Slide:
    table = progress.table(fields.FIVE_SITES, "first plan")
    contest, plan = table.posed()
    now, alone, ids = contest.gains(table.picked), contest.gains(), table.scenario.sites.ids
    fallen = [site for site in range(len(ids)) if site not in table.picked and now[site] < alone[site] - 5e-4]
    note = Note()
    if fallen:
        site = fallen[0]
        change = f"{ids[site]}'s gain fell from {power(alone[site])} to {power(now[site])}"
        note = Note(f"{change}: some of its devices have power already.", "good")
    return Slide(
        "You cannot afford them all",
        [
            "Each square is a **site** where a charger may stand, with its level already set. A **plan** switches "
            f"some on. Together they may cost no more than the **budget**, {table.scenario.budget:g}.",
            "A site's **gain** is how much Q would rise if you added it now.",
        ],
        "Tap sites to switch them on and off. Watch the other gains.",
        note=note,
        board=board_of(plan, (*SITES, *DEVICES), site_labels=_offers(contest, table.picked)),
        bars=[scores.spending(plan), scores.quality("Your plan", plan, table.scenario.total_demand)],
        controls=[table.reset_button],
        move=table.move,
        tap=table.toggle,
    )


def greedy(progress: Progress) -> Slide:
    table = progress.table(fields.FIVE_SITES)
    contest, ids = Contest(table.scenario), table.scenario.sites.ids
    order, gained = picks_of(contest.by("gain"))
    done = min(progress.values.get("greedy picks", 0), len(order))
    plan, note = contest.plan_of(order[:done]), Note()
    if done:
        guessed = progress.values.get("greedy guess", -1)
        verdict = "" if guessed < 0 else "Right. " if guessed == order[done - 1] else f"Not {ids[guessed]}. "
        name, gain = ids[order[done - 1]], power(gained[done - 1])
        tied = _tied(contest, order[: done - 1], order[done - 1])
        tie = f" It ties with {scores.names(table.scenario, tied, ' and ')}: the earlier letter wins." * bool(tied)
        verdict = "Nearly. " if guessed in tied else verdict
        note = Note(f"{verdict}It takes {name}, whose gain of {gain} is the largest that fits.{tie}")
    if done == len(order):
        note = Note(f"{note.text} Nothing useful fits any more, so it stops at Q = {power(plan.quality)}.", "good")
    onward = 0 if done == len(order) else done + 1

    def pick(guess: int = -1) -> None:
        progress.values.update({"greedy picks": onward, "greedy guess": guess})

    return Slide(
        "Greedy grabs what looks best now",
        [
            "With hundreds of sites there are too many plans to try. A **greedy** rule picks one site at a time, "
            "and never takes a pick back.",
            "The **gain rule** is the simplest: of the sites that still fit the budget, take the largest gain. Repeat.",
        ],
        "Tap the site that it will take next.",
        note=note,
        board=board_of(plan, (*SITES, *DEVICES), site_labels=_offers(contest, order[:done])),
        bars=[scores.spending(plan), scores.quality("Gain rule", plan, table.scenario.total_demand)],
        controls=[Button("Let it pick" if onward else "Start again", pick)],
        move=table.move,
        tap=pick if onward else None,
    )


def beat(progress: Progress) -> Slide:
    table = progress.table(fields.FIVE_SITES)
    contest, plan = table.posed()
    rule, scenario = contest.by("gain"), table.scenario
    solved = contest.share(plan) >= 1 - TIE
    told = solved or bool(progress.values.get("best shown"))
    note = Note()
    if told:
        best = f"{scores.names(scenario, contest.best.chargers)}, with Q = {power(contest.best.quality)}"
        outcome = f"The gain rule gets {share(contest.share(rule))} of that."
        note = Note(f"{'You did it! ' * solved}The best plan is {best}. {outcome}", "good" if solved else "info")
    elif plan.quality > rule.quality * (1 + TIE):
        note = Note("You beat the gain rule! There is a still better plan. Can you find it?", "good")

    def reset() -> None:
        table.reset()
        progress.values.pop("best shown", None)

    return Slide(
        "Beat the greedy rule",
        [
            "Greedy is quick, but it does not look ahead.",
            "The **best plan** is the one with the largest Q of all that the budget allows. "
            "From now on we score a rule by its **share** of that Q.",
        ],
        "Tap sites to get a larger Q than the gain rule.",
        note=note,
        board=board_of(
            plan,
            (*SITES, *DEVICES, *BEST),
            site_labels=_offers(contest, table.picked),
            starred=contest.best.chargers if told else (),
        ),
        bars=[
            scores.spending(plan),
            scores.quality("Your plan", plan, scenario.total_demand),
            scores.quality(f"Gain rule: {scores.names(scenario, rule.chargers)}", rule, scenario.total_demand, "muted"),
        ],
        controls=[Button("Show the best plan", lambda: progress.setter("best shown")(1)), Button("Reset", reset)],
        move=table.move,
        tap=table.toggle,
        replay=("five-sites", "gain"),
    )
