"""Routes, and lining up a picture."""

import numpy as np
import pytest
from playwright.sync_api import expect

from chargerplace.scenario.ground import Field, FloorPlan
from tests.helpers import SMALL, make
from tests.test_lining_up import marked_picture


def test_a_route_is_drawn_dragged_timed_and_played(visit):
    user = visit(document=make([(100, 100)], [(110, 100)], field=Field(300, 300)))
    expect(user.page.get_by_role("button", name="Play")).to_be_hidden()
    user.click((110, 100)).tool("Route").click((250, 100), (250, 250), (250, 250)).sees("hungry 67% of the time")
    user.drag((250, 100), (90, 80)).sees("at stop 3").type("% of the time", 50).sees("hungry 25% of the time")
    stays = np.array(user.sees("mean position").scenario.devices.stays[0])
    assert stays[:, :2] == pytest.approx(np.array([(110, 100), (90, 80), (250, 250)]), abs=1)
    assert stays[:, 2].tolist() == [0.5, 0.25, 0.25]

    user.page.evaluate("() => { WebSocket.prototype.send = () => { throw new Error('Playing asked the server.') } }")
    user.page.get_by_role("button", name="Play").click()
    dot = user.page.locator(".cp-journeys g")
    expect(dot).to_have_class("cp-good")
    two_frames = """(dot) => new Promise((done) => {
        const before = dot.getAttribute("transform");
        requestAnimationFrame(() => requestAnimationFrame(() => done(before !== dot.getAttribute("transform"))));
    })"""
    assert dot.evaluate(two_frames)
    expect(dot).to_have_class("cp-error")
    user.page.get_by_role("button", name="Pause").click()
    expect(dot).to_have_count(0)


def test_the_picture_is_dragged_turned_scaled_and_matched_and_nothing_else_moves(visit):
    before = SMALL.replace(floor_plan=FloorPlan(marked_picture(), Field(200, 100, 20, 20)))
    user = visit(document=before).toggle("Floor plan and walls").tool("Picture").drag((100, 100), (130, 150))
    assert user.scenario.floor_plan.corners[0] == pytest.approx((50, 70), abs=1)
    assert user.drag((250, 170), (150, 120)).scenario.floor_plan.frame.width == pytest.approx(100, abs=2)
    box = user.page.locator("circle.cp-handle").bounding_box()
    corners = user.drag_from(box["x"] + 7, box["y"] + 7, (20, 95)).scenario.floor_plan.corners
    assert user.scenario.floor_plan.turn_deg == pytest.approx(90)
    after = user.tool("Match").click(corners[0], SMALL.sites.xy[0], corners[2], SMALL.sites.xy[1]).scenario
    assert after.floor_plan.corners[::2] == pytest.approx(SMALL.sites.xy, abs=2)
    assert after.replace(floor_plan=None) == SMALL
    user.page.get_by_role("slider", name="Opacity").press("ArrowLeft")
    assert user.settle().graph("graph.layout.images[0].opacity") == 0.74
