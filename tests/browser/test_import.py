"""The Import page."""

from playwright.sync_api import expect


def test_on_a_touch_screen_no_button_is_covered_or_covers_the_preview(visit):
    user = visit("Import", has_touch=True, viewport={"width": 820, "height": 1180}).upload("a.csv", b"x,y\n1,2\n9,9\n")
    plot, buttons = (user.page.locator(f".cp-chart .cp-{part}").bounding_box() for part in ("plot", "corner"))
    assert buttons["y"] >= plot["y"] + plot["height"]
    user.page.get_by_test_id("stDataFrame").tap()
    user.page.get_by_role("button", name="Remove the file").tap(timeout=10_000)
    expect(user.page.get_by_test_id("stDataFrame")).to_have_count(0)
