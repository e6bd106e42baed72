"""A page of a PDF: its paths by style, its text and scale, and its picture."""

import io

import numpy as np
import pytest
import shapely
from PIL import Image

from chargerplace import ScenarioError
from chargerplace.drawings import limits
from chargerplace.drawings.capped import LimitError
from chargerplace.drawings.drawing import Drawing, Text
from chargerplace.drawings.pdf import parse, read_pdf, why_traced
from chargerplace.drawings.scales import distance_in, scale_in, stated_scales
from tests.drawing_helpers import pdf, stream

SQUARE = b"0 0 50 50 re f"
SCAN = stream(b"\xff\xff\xff\x00", b"/Subtype/Image/Width 2/Height 2/ColorSpace/DeviceGray/BitsPerComponent 8")
NAMED = b"/Resources<</XObject<</X 3 0 R>>>>"


@pytest.fixture(autouse=True)
def small_pictures(monkeypatch):
    monkeypatch.setattr("chargerplace.drawings.pdf.LONGEST_SIDE", 600)


def in_points(data):
    return parse(data).enlarged(72 / 0.0254)


def shapes(data):
    return {one.name: shapely.MultiLineString(one.paths) for one in in_points(data).layers if not one.hidden}


def test_each_style_is_a_layer():
    content = b"""0.5 g 10 10 20 20 re f  1.2 w 40 10 m 60 10 l S 40 20 m 60 20 l S
        q 2 0 0 2 0 0 cm 0.6 w 20 15 m 30 15 l S Q
        1 0 0 RG 70 10 m 90 10 l S  0.9 0 0 RG 70 20 m 90 20 l S  0 G [3 3] 0 d 100 10 m 100 50 130 50 130 10 c S"""
    assert {name: round(shape.length) for name, shape in shapes(pdf(content)).items()} == {
        "grey fill": 80,
        "1.2 pt black": 60,
        "1.2 pt #ff0000": 20,
        "1.2 pt #e60000": 20,
        "1.2 pt black dashed": 73,
    }


@pytest.mark.parametrize(
    ("turn", "bounds"),
    [(0, (20, 10, 60, 30)), (90, (10, 120, 30, 160)), (180, (120, 50, 160, 70)), (270, (50, 20, 70, 60))],
)
def test_paths_and_text_lie_as_the_page_is_shown(turn, bounds):
    form = stream(b"0 0 20 10 re S", b"/Subtype/Form/BBox[-5 -5 50 50]/Matrix[1 0 0 1 5 0]")
    content = b"q 2 0 0 2 20 20 cm /X Do Q BT /F 6 Tf 40 28 Td (Hall 2) Tj ET"
    fonts = b"/Resources<</XObject<</X 3 0 R>>/Font<</F<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>>>>>"
    drawing = in_points(pdf(content, page=b"/CropBox[10 10 190 90]/Rotate %d%s" % (turn, fonts), extra=form))
    ((layer,), (text,)) = drawing.layers, drawing.texts
    assert (layer.name, shapely.MultiLineString(layer.paths).bounds) == ("2 pt black", pytest.approx(bounds))
    assert (text.words, text.height) == ("Hall 2", pytest.approx(6)) and shapely.box(*bounds).contains(
        shapely.Point(text[1:3])
    )
    assert drawing.page.picture.frame.bounds == pytest.approx(bounds, abs=2)


@pytest.mark.parametrize(
    "content",
    [
        b"10 40 100 6 re f 1 g 50 40 20 6 re f",
        b"10 40 100 6 re f 0.6 0.8 1 rg 50 39 20 8 re f",
        b"6 w 10 43 m 110 43 l S 1 G 7 w 50 43 m 70 43 l S",
        b"10 40 100 6 re S 1 g 50 38 20 10 re f",
        b"0 0 50 99 re 70 0 99 99 re W n 10 40 100 6 re f",
        b"10 40 m 50 40 l 50 46 l f 10 40 m 50 46 l 10 46 l f 70 40 40 6 re f",
    ],
    ids=["white patch", "coloured patch", "white stroke", "over an outline", "clip", "triangles"],
)
def test_only_what_shows_counts(content):
    (wall,) = (shape for name, shape in shapes(pdf(content)).items() if "black" in name)
    assert [wall.intersects(shapely.LineString([(x, 0), (x, 99)])) for x in (49, 51, 69, 71)] == [1, 0, 0, 1]
    assert len(shapely.get_parts(wall & shapely.LineString([(20, 0), (20, 99)]))) <= 2


def test_content_that_the_file_switches_off():
    data = pdf(
        b"10 10 m 90 10 l S /OC /Old BDC 10 50 m 90 50 l S EMC",
        page=b"/Resources<</Properties<</Old 3 0 R>>>>",
        root=b"/OCProperties<</OCGs[3 0 R]/D<</OFF[3 0 R]>>>>",
        extra=b"<</Type/OCG/Name(Old)>>",
    )
    assert shapes(data)["1 pt black"].bounds == pytest.approx((10, 10, 90, 10))


def test_the_sheets_frame_is_apart_from_a_plan_in_the_same_pen():
    plan, frame = b"40 30 80 50 re 42 32 76 46 re S ", b"4 4 192 92 re S 150 4 46 20 re S"
    assert {name: round(one.length) for name, one in shapes(pdf(plan + frame)).items()} == {
        "1 pt black": 504,
        "sheet frame": 700,
    }
    with_axis = shapes(pdf(plan + frame + b" 0.2 w 4 50 m 100 50 l S"))
    assert (round(with_axis["1 pt black"].length), round(with_axis["sheet frame"].length)) == (504, 700)
    assert "sheet frame" not in shapes(pdf(b"2 2 196 96 re 4 4 192 92 re S 0.5 w 100 4 1 92 re S"))
    assert list(shapes(pdf(b"15 8 170 84 re 17 10 166 80 re S 50 40 9 9 re S"))) == ["1 pt black"]


def test_a_scan_says_so_and_loses_its_margins():
    drawing = in_points(pdf(b"q 100 0 0 80 20 10 cm /X Do Q", page=NAMED, extra=SCAN))
    assert "scan" in why_traced(drawing) and drawing.page.picture.frame.width < 90
    assert "no lines" in why_traced(parse(pdf(b"")))
    assert not why_traced(parse(pdf(b"10 10 150 80 re S q 20 0 0 20 20 20 cm /X Do Q", page=NAMED, extra=SCAN)))


@pytest.mark.parametrize("limit", ["ENTITIES", "POINTS"])
def test_a_page_past_the_limits_can_still_be_traced(limit, monkeypatch):
    monkeypatch.setattr(limits, limit, 10)
    drawing = parse(pdf(b"10 10 m 90 90 l S " * 11))
    assert not drawing.layers and "Too many" in why_traced(drawing) and drawing.page.picture.image


def test_a_page_whose_lines_pass_the_caps_is_shown_whole_as_a_viewer_shows_it(monkeypatch):
    def capped(function, *given):
        if function is parse:
            raise LimitError("Too slow.")
        return function(*given)

    monkeypatch.setattr("chargerplace.drawings.pdf.capped", capped)
    drawing = read_pdf(pdf(b"", SQUARE, page=b"/Rotate 90"), 2)
    picture = Image.open(io.BytesIO(drawing.page.picture.image), formats=["PNG"]).convert("L")
    assert (picture.size, drawing.page.count) == ((300, 600), 2) and "Too slow" in why_traced(drawing)
    assert (picture.getpixel((9, 9)), np.mean(np.array(picture) < 128)) == (0, pytest.approx(1 / 8, abs=0.002))


def test_a_picture_in_a_form_field():
    field = b"<</Subtype/Widget/FT/Btn/Ff 65536/T(a)/F 4/Rect[50 20 150 80]/AP<</N 3 0 R>>>>"
    look = stream(SQUARE, b"/Subtype/Form/BBox[0 0 50 50]")
    drawing = in_points(pdf(b"", page=b"/Annots[%s]" % field, root=b"/AcroForm<</Fields[]>>", extra=look))
    assert drawing.page.picture.frame.bounds == pytest.approx((50, 20, 150, 80), abs=2)


LOCK = b"<</Filter/Standard/V 1/R 2/P -4/O<%s>/U<%s>>>" % (b"ab" * 32, b"cd" * 32)
HUGE = stream(b"0", b"/Subtype/Image/Width 20000/Height 20000/ColorSpace/DeviceGray/BitsPerComponent 1")


@pytest.mark.parametrize(
    ("data", "number", "message"),
    [
        (pdf(SQUARE)[:60], 1, "damaged"),
        (pdf(SQUARE, trailer=b"/Encrypt 3 0 R/ID[<00><00>]", extra=LOCK), 1, "password"),
        (pdf(*[b""] * (limits.PAGES + 1)), 1, "Too many pages"),
        (pdf(SQUARE, SQUARE), 3, "from 1 to 2"),
        (pdf(b"/X Do", page=NAMED, extra=HUGE), 1, "Too many pixels"),
    ],
    ids=["damaged", "password", "pages", "number", "pixels"],
)
def test_refused_pdfs(data, number, message):
    with pytest.raises(ScenarioError, match=message):
        parse(data, number)


def test_a_page_is_read_under_the_caps(monkeypatch):
    monkeypatch.setattr(limits, "SECONDS", 0)
    with pytest.raises(ScenarioError, match="longer than the limit"):
        read_pdf(pdf(SQUARE))


@pytest.mark.parametrize(
    ("lines", "scales"),
    [
        (["SCALE 1 : 100"], [100]),
        (["Scale", "1:50"], [50]),
        (["M 1:75", "Ramp 1:20", "Printed 1:50 pm", "1/10"], [75]),
        (["Échelle 1/200"], [200]),
        (['SCALE: 1/4" = 1\'-0"'], [48]),
        (["3/16\u201d=1\u2019-0\u201d"], [64]),
        (["1\" = 20'"], [240]),
        (["1/8 inch to 1 ft", "1/96th scale"], [96]),
        (["1 cm = 2 m"], [200]),
        (["Scale 1:1,000"], [1000]),
        (["Plan, scale 1:100", "Detail 1:20"], [100, 20]),
        (["Not to scale", "Sheet 1/3", "Room 1:12", "3'-0\" to 4'-0\""], []),
    ],
)
def test_stated_scales(lines, scales):
    assert stated_scales(Drawing((), texts=tuple(Text(line, 0, 0, 1) for line in lines))) == scales


@pytest.mark.parametrize(
    ("words", "scales"), [(b"1:100 @ A4", [100]), (b"1:100 @ A3", [141.5, 100]), (b"1:50 @ A2, 1:100 @ A4", [100])]
)
def test_a_sheet_that_was_printed_to_fit(words, scales):
    drawing = parse(pdf(b"BT /F 9 Tf 40 28 Td (%s) Tj ET" % words, size=(842, 595)))
    assert stated_scales(drawing) == pytest.approx(scales, 0.002)


def test_typed_distances_and_scales():
    for typed in (
        "12' 6\"",
        "12'-6\"",
        "12ft 6in",
        "12.5",
        '150"',
        "3.81 m",
        "12'6",
        "12 1/2 feet",
        "12\u2032 6\u2033",
    ):
        assert distance_in(typed, "ft") == pytest.approx(12.5), typed
    assert distance_in("20", "") == 20
    for typed, unit in (("", "m"), ("0", "m"), ("-3", "m"), ("3 W", "m"), ("1,200", "mm"), ("3 m", ""), ("1/0", "m")):
        with pytest.raises(ScenarioError):
            distance_in(typed, unit)
    for typed in ("100:1", "1:0", "big", "1:nan"):
        with pytest.raises(ScenarioError, match="scale"):
            scale_in(typed)
