"""The words of the Fig. 4 lesson, as Markdown with TeX. Every number in them comes from the solvers."""

from chargerplace.basics.wording import amount, percent
from chargerplace.lessons.fig4 import TWO_CHOICE_GUARANTEE, Case, answers, counterexample, first_choice, free_optimum


def puzzle(case: Case) -> str:
    scenario, first = counterexample(case), first_choice(case)
    small_cost, budget = amount(scenario.model.p_min), amount(scenario.budget)
    if case.letter == "a":
        offers = (
            f"- Each of the {case.levels} **small** chargers costs {small_cost} "
            f"and delivers $q = {first.small_gain:.4g}$.\n"
            f"- The **big** one costs {budget} and delivers a little more: $q + \\varepsilon = {first.big_gain:.4g}$."
        )
    else:
        offers = (
            f"- The **small** charger costs {small_cost} and delivers $q = {first.small_gain:.4g}$.\n"
            f"- The **big** one costs {budget}. It delivers $q$ to each of its {case.levels} devices, "
            f"less $\\varepsilon = {case.eps:g}$ at one of them."
        )
    return f"You have a power budget of **{budget}**. Click the sites that deliver most in total.\n\n{offers}"


def verdicts(case: Case) -> tuple[str, str, str]:
    """What Eq. 5 does, what Eq. 6 does, and what is best."""
    first, found, levels = first_choice(case), answers(case), case.levels
    gains = f"By gain, $\\Delta Q$, big beats small: ${first.big_gain:.4g} > {first.small_gain:.4g}$."
    small, big = (f"{ratio:.7f}".rstrip("0") for ratio in (first.small_ratio, first.big_ratio))
    ratios = f"By gain per power, $\\Delta Q / p$, small beats big: ${small} > {big}$."
    share = percent(found.share(found.fooled)).replace("%", "\\%")
    limit = f"As $\\varepsilon$ shrinks, that tends to $1/L = 1/{levels}$."
    if case.letter == "a":
        return (
            f"{gains} **Fooled:** for that lead it spends the whole budget.",
            f"{ratios} It goes on to take all {levels} small ones, which is right.",
            f"Eq. 5 gets $\\dfrac{{q + \\varepsilon}}{{L q}} = {share}$ of this. {limit}",
        )
    return (
        f"{gains} It takes the big one, which is right.",
        f"{ratios} **Fooled:** now the big one no longer fits.",
        f"Eq. 6 gets $\\dfrac{{q}}{{L q - \\varepsilon}} = {share}$ of this. {limit}",
    )


def rescue(case: Case) -> str:
    found = answers(case)
    return (
        f"Eq. 5 gives {amount(found.gain.quality)} and Eq. 6 gives {amount(found.ratio.quality)}, so it keeps "
        f"{amount(found.two_choice.quality)}. No field fools both rules badly: the better one always reaches "
        f"$\\tfrac{{1}}{{2}}(1 - 1/e) \\approx {TWO_CHOICE_GUARANTEE:.3f}$ of the best plan, whatever $L$ is.\n\n"
        f'"Best" means at the given levels. With free levels the optimum is {amount(free_optimum(case).quality)}.'
    )
