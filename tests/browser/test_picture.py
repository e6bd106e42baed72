"""The picture is the plan, on screen and in a saved file."""

import random
import re

from chargerplace import solve
from chargerplace.files.samples import sample
from chargerplace.planning.document import Document
from chargerplace.planning.settings import Settings
from chargerplace.scenario.ground import Field
from tests.helpers import make

# The marks on the field, and those of the figure that Python last sent when it is drawn from nothing in the same view.
BOTH_DRAWINGS = """async (graph) => {
    const { figure } = [...document.querySelectorAll('.st-key-field *')].find((host) => host.cpLatest).cpLatest.data;
    const fresh = document.body.appendChild(document.createElement('div'));
    await Plotly.newPlot(fresh, JSON.parse(figure).data, structuredClone(graph.layout));
    const marks = (root) => [...root.querySelectorAll('.scatterlayer :is(path, text)')].map((mark) => {
        if (!mark.getBBox().width) return '';
        const { fill, stroke, strokeWidth, opacity } = getComputedStyle(mark);
        const place = ['d', 'transform', 'x', 'y'].map((name) => mark.getAttribute(name));
        return [...place, mark.textContent, fill, stroke, strokeWidth, opacity].join(' ');
    }).filter(Boolean);
    const both = [marks(graph), marks(fresh)];
    Plotly.purge(fresh);
    fresh.remove();
    return both;
}"""


def assert_true_to_the_figure(user, step):
    shown, fresh = user.page.locator(".cp-field .cp-graph").evaluate(BOTH_DRAWINGS)
    assert shown == fresh, step
    return shown


def test_after_any_edit_the_field_is_what_a_fresh_drawing_would_be(visit):
    user = visit().drag((7, 32.5), (2, 37)).tool("Undo")
    assert len(assert_true_to_the_figure(user, "the only device without power has it again")) > 100

    user.open(document=make([], [(60, 60), (90, 70), (240, 230)], 0.03, field=Field(300, 300)))
    rng, goals = random.Random(3), ["Least cost", "Most power"]
    steps = [
        "Site",
        "Site",
        *rng.sample(["Device", "drag", "drag", "Undo", "goal", "goal", "quick"], 7),
    ]
    for number, step in enumerate(steps):
        near = rng.choice([(60, 60), (240, 230)])
        place = [value + rng.uniform(-45, 45) for value in near]
        if step in ("Device", "Site"):
            user.tool(step).click(place)
        elif step == "drag":
            user.drag(rng.choice(user.scenario.positions.tolist()), place)
        elif step == "goal":
            goals.reverse()
            user.toggle(goals[-1])
        elif step == "quick":
            for key in ("Control+z", "Control+z", "Control+y", "Control+z"):
                user.page.keyboard.press(key)
        else:
            user.tool(step)
        assert_true_to_the_figure(user.settle(), (number, step))


def test_a_saved_figure_has_its_caption_and_every_mark_in_its_legend(visit):
    scenario = sample("forklifts").document.scenario
    svg = visit(document=Document(scenario, Settings("gpa", 2))).download("SVG").decode()
    words = " ".join(re.findall(r">([^<>]+)<", svg))
    quality = solve(scenario, "gpa", level=2).quality
    wanted = ["GPA (Algorithm 1), at level 2", f"Budget B = {scenario.budget:,g}", f"Q = {quality:.4g}"]
    wanted += ["Coverage", "Route", "Later stop", "Charger, with its level", "Unused site", "Device: gets some"]
    assert [part for part in wanted if part not in words] == []
