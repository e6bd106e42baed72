"""The paper's Fig. 4: guess, see each greedy rule fail, then see Algorithm 2 rescue both."""

from chargerplace.ui.core.shell import heading, page
from chargerplace.ui.lessons import counterexamples as lesson

with page("Counterexamples") as workspace:
    heading(
        "Why simple greedy rules fail", "The paper's Fig. 4. Two sensible rules, and for each a field that fools it."
    )
    case = lesson.ask_for_case()
    guess, rules, rescue = lesson.steps()
    if guess.open:
        with guess:
            lesson.show_guess(workspace, case)
    elif rules.open:
        with rules:
            lesson.show_rules(workspace, case)
    else:
        with rescue:
            lesson.show_rescue(workspace, case)
