"""One self-contained HTML file that explains a floor's or a building's plan to someone who has not read the paper."""

from datetime import date
from functools import cache
from pathlib import Path

import jinja2
from markupsafe import Markup
from plotly.offline import get_plotlyjs

from chargerplace.analysis.buying import answer, naming, verdicts
from chargerplace.analysis.buying.bill import bill_of
from chargerplace.analysis.explaining.changes import summary
from chargerplace.basics.wording import amount, counted, money, percent, percent_at_least, percent_at_most
from chargerplace.figures.style import Figure, to_json
from chargerplace.planning.plan import CoverPlan, Plan
from chargerplace.planning.solving import Watch
from chargerplace.report import installer
from chargerplace.report.inputs import assumptions_of, inputs_of
from chargerplace.report.storey import storey_context


def report_bytes(*plans: Plan, watch: Watch | None = None) -> bytes:
    """The report of one plan, or of one for each storey. What else could be bought is shown for a lone floor only."""
    watch, scenario, today = watch or Watch(), plans[0].scenario, date.today()
    storeys = [storey_context(plan, watch, alone=len(plans) == 1) for plan in plans]
    figures: dict[str, Figure] = {}
    for k, storey in enumerate(storeys):
        storey["ids"] = {name: f"{name}-{k + 1}" if k else name for name in storey["figures"]}
        figures |= {storey["ids"][name]: figure for name, figure in storey["figures"].items()}
    page = _templates().get_template("base.html")
    return page.render(
        plans=plans,
        scenario=scenario,
        storeys=storeys,
        covers=all(isinstance(plan, CoverPlan) for plan in plans),
        date=f"{today.day} {today:%B %Y}",
        caveats=dict.fromkeys(filter(None, (answer.caveat(plan.scenario) for plan in plans))),
        tiles=answer.key_figures(*plans),
        bill=bill_of(*plans),
        inputs=inputs_of(*plans),
        assumptions=assumptions_of(*plans),
        figures=to_json(figures).replace("<", "\\u003c"),
        plotly=get_plotlyjs(),
    ).encode()


@cache
def _templates() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent), autoescape=True, undefined=jinja2.StrictUndefined
    )
    environment.globals |= {"answer": answer, "naming": naming, "verdicts": verdicts}
    environment.globals |= {"work_summary": summary, "size": installer.PIXELS}
    environment.globals |= {"counted": counted, "amount": amount, "money": money, "percent": percent}
    environment.globals |= {"at_most": percent_at_most, "at_least": percent_at_least}
    environment.filters["device"] = lambda row: f"{row['id']} ({row['room']})" if row.get("room") else row["id"]
    environment.globals["part"] = lambda name, storey: Markup(environment.get_template(name).render(storey))
    return environment
