"""DXF files, their limits, and the process that reads drawings."""

import io
import os
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import ezdxf
import numpy as np
import pytest
import shapely
from ezdxf import disassemble
from ezdxf.xclip import XClip
from PIL import Image

from chargerplace import ScenarioError
from chargerplace.drawings import limits
from chargerplace.drawings.backdrop import backdrop
from chargerplace.drawings.capped import capped
from chargerplace.drawings.dxf import parse, read_dxf
from chargerplace.drawings.kinds import kind_of
from chargerplace.drawings.size import size_of
from tests.drawing_helpers import pdf, saved
from tests.helpers import ROOT


def with_layers(*names, version="R2010", units=4):
    document = ezdxf.new(version, units=units)
    for k, name in enumerate(names):
        document.modelspace().add_line((0, k), (10, k), {"layer": name})
    return document


@pytest.mark.parametrize("binary", [False, True])
@pytest.mark.parametrize("version", ["R12", "R2000", "R2018"])
def test_versions_and_encodings(version, binary):
    data = saved(with_layers("Wände", "стены", version=version), binary)
    drawing = parse(data)
    assert kind_of(data) == "dxf"
    assert [(layer.name, len(layer.paths)) for layer in drawing.layers] == [("Wände", 1), ("стены", 1)]
    assert drawing.layers[1].paths[0].tolist() == [[0, 1], [10, 1]]
    assert (drawing.unit, drawing.notes) == ("" if version == "R12" else "mm", ())


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_a_bare_list_of_entities(newline):
    tags = "0 SECTION 2 ENTITIES 0 LINE 8 A 10 0 20 0 11 3 21 4 0 ENDSEC 0 EOF "
    drawing = parse(tags.replace(" ", newline).encode("utf-8-sig"))
    assert (drawing.layer("A").points.tolist(), drawing.unit) == ([[0, 0], [3, 4]], "")


def test_curves():
    document = ezdxf.new()
    space = document.modelspace()
    space.add_circle((5, 0), 2, {"layer": "circle"})
    space.add_arc((5, 0), 2, 0, 90, dxfattribs={"layer": "mirrored", "extrusion": (0, 0, -1)})
    space.add_lwpolyline([(0, 0, 1), (2, 0, 0)], "xyb", close=True, dxfattribs={"layer": "bulge"})
    space.add_polyline2d([(0, 0), (3, 0), (3, 4)], close=True, dxfattribs={"layer": "polyline"})
    space.add_ellipse((0, 0), (2, 0), 0.5, dxfattribs={"layer": "ellipse"})
    space.add_open_spline([(0, 0), (1, 2), (2, 0)], degree=2, dxfattribs={"layer": "spline"})
    space.add_mline([(0, 0), (4, 0)], dxfattribs={"layer": "mline", "scale_factor": 0.2, "justification": 1})
    space.add_hatch(dxfattribs={"layer": "hatch"}).paths.add_polyline_path([(0, 0), (3, 0), (3, 4)])
    space.add_text("no lines", dxfattribs={"layer": "text"})
    space.add_line((0, 0), (1, 1), {"layer": "invisible", "invisible": 1})
    expected = {
        "circle": (4 * np.pi, 3, -2, 7, 2),
        "mirrored": (np.pi, -7, 0, -5, 2),
        "bulge": (np.pi + 2, 0, -1, 2, 0),
        "polyline": (12, 0, 0, 3, 4),
        "ellipse": (9.688, -2, -1, 2, 1),
        "spline": (2.958, 0, 0, 2, 1),
        "mline": (8, 0, -0.1, 4, 0.1),
        "hatch": (12, 0, 0, 3, 4),
    }
    shapes = {layer.name: shapely.MultiLineString(layer.paths) for layer in parse(saved(document)).layers}
    assert shapes.keys() == expected.keys()
    for name, shape in shapes.items():
        assert (shape.length, *shape.bounds) == pytest.approx(expected[name], abs=0.01), name


@pytest.mark.parametrize("seed", range(4))
def test_blocks_land_where_ezdxf_explodes_them(seed):
    rng, document = np.random.default_rng(seed), ezdxf.new()
    document.blocks.new("inner", base_point=(1, 2)).add_lwpolyline([(0, 0), (3, 0), (3, 1)])

    def insert(layout, name, stretch):
        scale = rng.uniform(0.5, 2)
        look = {"xscale": scale * rng.choice([-1, 1]), "yscale": scale * stretch, "rotation": rng.uniform(0, 360)}
        return layout.add_blockref(name, rng.uniform(-9, 9, 2), {**look, "extrusion": (0, 0, rng.choice([-1, 1]))})

    insert(document.blocks.new("outer"), "inner", 2)
    insert(document.modelspace(), "outer", 1).grid((2, 3), (5, 7))
    parts = disassemble.recursive_decompose(document.modelspace())
    truth = shapely.MultiLineString([[point.vec2 for point in part.vertices_in_wcs()] for part in parts])
    (layer,) = parse(saved(document)).layers
    assert len(layer.paths) == 6
    assert shapely.hausdorff_distance(shapely.MultiLineString(layer.paths), truth) < 1e-9


def test_layer_0_in_a_block_takes_the_layer_of_the_insert():
    document = ezdxf.new()
    inner = document.blocks.new("inner")
    inner.add_line((0, 0), (1, 0))
    inner.add_line((0, 0), (0, 1), {"layer": "Own"})
    document.blocks.new("outer").add_blockref("inner", (0, 0))
    document.modelspace().add_blockref("outer", (5, 5), {"layer": "Host"})
    document.modelspace().add_line((0, 0), (1, 1), {"layer": "HOST"})
    document.add_xref_def("other.dwg", "other")
    document.modelspace().add_blockref("other", (0, 0))
    drawing = parse(saved(document))
    assert [(layer.name, len(layer.paths)) for layer in drawing.layers] == [("Host", 2), ("Own", 1)]
    assert "not in the file: 'other'" in drawing.notes[0]


def test_choosing_and_guessing_layers():
    document = with_layers("x$0$A-WALL", "x$0$S-STEM-WALL", "A-WALL-PATT", "Murs", "Wanderweg", "OLD-WALLS", "DOOR")
    document.layers.add("OLD-WALLS").freeze()
    drawing = parse(saved(document))
    assert drawing.likely_walls() == ("Murs", "x$0$A-WALL")
    assert [drawing.layer(name).name for name in ("door", "a-wall", "stem-wall")] == [
        "DOOR",
        "x$0$A-WALL",
        "x$0$S-STEM-WALL",
    ]
    with pytest.raises(ScenarioError, match=r"Several layers match 'wall'.*A-WALL.*STEM-WALL"):
        drawing.layer("wall")
    with pytest.raises(ScenarioError, match=r"called 'roof'.*'Murs'.*'DOOR'"):
        drawing.layer("roof")


@pytest.mark.parametrize(("unit", "scale"), [("mm", 1000), ("cm", 100), ("m", 1), ("in", 1 / 0.0254), ("ft", 3.2808)])
def test_the_likeliest_unit(unit, scale):
    document = ezdxf.new()
    for inset in (0, 0.15):
        ring = shapely.box(inset, inset, 20 - inset, 12 - inset).exterior
        document.modelspace().add_lwpolyline(shapely.get_coordinates(ring) * scale)
    size = size_of(parse(saved(document)))
    assert (size.plausible[0], size.text(unit), size.doubt(unit)) == (unit, "20 × 12 m", "")
    assert "very large" in size.doubt("km") and "20 × 12 m" in size.doubt("km")
    assert "does not state" in size.doubt("")


def test_the_backdrop_lies_on_the_drawing(monkeypatch):
    monkeypatch.setattr("chargerplace.drawings.backdrop.LONGEST_SIDE", 408)
    document = with_layers("other")
    document.modelspace().add_lwpolyline([(100, 50), (140, 50), (140, 70)], dxfattribs={"layer": "A"})
    plan = backdrop([parse(saved(document)).layer("A")])
    picture, frame = Image.open(io.BytesIO(plan.image), formats=["PNG"]), plan.frame
    assert picture.size == (408, 208)
    rows, columns = np.nonzero(np.array(picture)[..., 1])
    xy = np.column_stack([columns + 0.5, 207.5 - rows]) * (frame.width / 408, frame.height / 208) + (frame.x, frame.y)
    assert (
        shapely.hausdorff_distance(shapely.multipoints(xy), shapely.LineString([(100, 50), (140, 50), (140, 70)])) < 0.2
    )


def test_slight_damage_is_repaired_and_worse_is_refused():
    data = saved(with_layers("A", "B"))
    for damaged in (data[: data.index(b"OBJECTS") + 300], data.replace(b"\n10.0\n", b"\n10.0 mm\n")):
        drawing = parse(damaged)
        assert [layer.points[1, 0] for layer in drawing.layers] == [10, 10]
        assert "repaired" in drawing.notes[0]
    for damaged in (data[: data.rindex(b"AcDbLine\n")], data[:900], saved(with_layers("A"), binary=True)[:3000]):
        with pytest.raises(ScenarioError, match="damaged or cut short"):
            parse(damaged)
    with pytest.raises(ScenarioError, match="holds no lines"):
        parse(saved(ezdxf.new()))


def test_decimal_commas():
    data = saved(with_layers("A, B")).replace(b"\n10.0\n", b"\n10,25\n")
    drawing = parse(data)
    assert (drawing.layer("A, B").points[1, 0], len(drawing.notes)) == (10.25, 1) and "comma" in drawing.notes[0]
    with pytest.raises(ScenarioError, match=r"'1\.010,25' has commas"):
        parse(data.replace(b"10,25", b"1.010,25"))


@pytest.mark.parametrize("header", ["", "0 SECTION 2 HEADER 9 $ACADVER 1 AC1009 0 ENDSEC "])
def test_entities_without_subclass_markers(header):
    square = "0 LWPOLYLINE 8 A 90 3 70 1 10 0 20 0 10 3 20 0 10 3 20 4"
    ellipse = "0 ELLIPSE 8 B 10 5 20 5 11 2 21 0 40 0.5 41 0 42 6.283185307"
    tags = f"{header}0 SECTION 2 ENTITIES {square} {ellipse} 0 LINE 8 C 10 0 20 0 11 3 21 4 0 ENDSEC 0 EOF "
    lengths = {
        one.name: shapely.MultiLineString(one.paths).length for one in parse(tags.replace(" ", "\n").encode()).layers
    }
    assert lengths == pytest.approx({"A": 12, "B": 9.688, "C": 5}, abs=0.01)


@pytest.mark.parametrize(
    ("raw", "given", "name"),
    [
        (rb"\M+5C7BD\M+5CCE5", None, "墙体"),
        ("墙体".encode("gbk"), None, "墙体"),
        ("Стены".encode("cp1251"), None, "Стены"),
        ("外壁".encode("cp932"), None, "外壁"),
        ("Wände".encode(), None, "Wände"),
        ("Двери".encode("cp1251"), "cp1251", "Двери"),
        ("Wände".encode("cp1252"), "cp1251", "Wände"),
        ("Türen".encode("cp1252"), "utf-16", "Türen"),
    ],
)
def test_names_in_other_code_pages(raw, given, name):
    data = saved(with_layers("NAME", version="R2000")).replace(b"\nNAME\n", b"\n%s\n" % raw)
    assert parse(data, given).layers[0].name == name


def test_what_a_frozen_layer_or_a_clip_hides_of_a_block():
    document = ezdxf.new()
    block = document.blocks.new("part", base_point=(1, 0))
    block.add_line((1, 0), (11, 0), {"layer": "WALL"})
    block.add_text("Hall", dxfattribs={"insert": (10, 0)})
    document.layers.add("OLD").freeze()
    document.layers.add("OFF").off()
    space = document.modelspace()
    space.add_blockref("part", (0, 1), {"layer": "OLD"})
    document.blocks.new("outer").add_blockref("part", (0, 0), {"layer": "OLD"})
    space.add_blockref("outer", (0, 2))
    space.add_blockref("part", (0, 3), {"layer": "OFF"})
    XClip(space.add_blockref("part", (0, 4), {"xscale": 2})).set_wcs_clipping_path([(4, 3), (8, 5)])
    space.add_blockref("part", (0, 5))
    drawing = parse(saved(document))
    assert [path.tolist() for path in drawing.layer("WALL").paths] == [
        [[0, 3], [10, 3]],
        [[4, 4], [8, 4]],
        [[0, 5], [10, 5]],
    ]
    assert drawing.layer("OLD").hidden and [text[:3] for text in drawing.texts] == [("Hall", 9, 5)]


def test_an_mpolygon_and_a_spline_without_its_frame():
    document = ezdxf.new()
    space = document.modelspace()
    space.add_mpolygon(dxfattribs={"layer": "A"}).paths.add_polyline_path([(0, 0), (3, 0), (3, 4)])
    spline = space.add_polyline2d([(0, 0), (5, 9), (10, 0), (0, 0), (5, 2), (10, 0)], dxfattribs={"layer": "B"})
    for k, vertex in enumerate(spline.vertices):
        vertex.dxf.flags = 16 if k < 3 else 8
    polygon, curve = parse(saved(document)).layers
    assert (polygon.filled, len(polygon.segments), curve.points.tolist()) == (True, 3, [[0, 0], [5, 2], [10, 0]])


def test_a_plan_in_paper_space():
    document = with_layers("NOTES")
    document.layouts.new("Sheet").add_line((0, 0), (9, 0), {"layer": "WALLS"})
    drawing = parse(saved(document))
    assert drawing.on_paper and drawing.likely_walls() == ("WALLS",) and "paper space" in drawing.notes[0]
    document.modelspace().add_line((0, 0), (5, 0), {"layer": "WALLS"})
    assert not parse(saved(document)).on_paper


@pytest.mark.parametrize(("thickness", "units"), [(0.55, 5), (0.6, 0), (0.9, 4)])
def test_masonry_does_not_suggest_feet(thickness, units):
    document = ezdxf.new(units=units)
    for ring in shapely.get_rings(shapely.box(0, 0, 24, 14) - shapely.box(0, 0, 24, 14).buffer(-thickness)):
        document.modelspace().add_lwpolyline(ring.coords)
    assert size_of(parse(saved(document))).plausible[0] == "m"


def nested(depth, copies):
    document = ezdxf.new()
    document.blocks.new("b0").add_line((0, 0), (1, 0))
    for level in range(1, depth):
        block = document.blocks.new(f"b{level}")
        for copy in range(copies):
            block.add_blockref(f"b{level - 1}", (0, copy))
    document.modelspace().add_blockref(f"b{depth - 1}", (0, 0))
    return document


def test_blocks_past_the_limits(monkeypatch):
    monkeypatch.setattr(limits, "EXPANDED_ENTITIES", 10_000)
    assert len(parse(saved(nested(limits.BLOCK_DEPTH, 1))).layers[0].paths) == 1
    looped, array = nested(3, 1), nested(1, 1)
    looped.blocks.get("b0").add_blockref("B2", (0, 0))
    array.modelspace()[0].grid((30_000, 30_000), (1, 1))
    for document, message in (
        (nested(limits.BLOCK_DEPTH + 1, 1), "blocks within blocks"),
        (nested(12, 10), "once the blocks are expanded"),
        (array, "once the blocks are expanded"),
        (looped, "contains itself"),
    ):
        with pytest.raises(ScenarioError, match=message):
            parse(saved(document))


@pytest.mark.parametrize("binary", [False, True])
@pytest.mark.parametrize("limit", ["ENTITIES", "POINTS"])
def test_counts_past_the_limits(limit, binary, monkeypatch):
    monkeypatch.setattr(limits, limit, 300)
    assert len(parse(saved(with_layers(*"A" * 100), binary)).layers[0].paths) == 100
    with pytest.raises(ScenarioError, match=f"Too many {limit.lower()} in the drawing.*Export only"):
        parse(saved(with_layers(*"A" * 301), binary))


def test_other_kinds_of_file():
    picture = io.BytesIO()
    Image.new("L", (2, 2)).save(picture, "JPEG")
    for data, kind, message in (
        (b"AC1032" + bytes(200), "dwg", "Save it as DXF"),
        (pdf(b""), "pdf", "is a PDF, but a DXF is needed"),
        (picture.getvalue(), "picture", "is a picture"),
        (b"AC1032,4,5\n", "unknown", "not a DXF"),
        (b"", "unknown", "not a DXF"),
    ):
        assert kind_of(data) == kind
        with pytest.raises(ScenarioError, match=message):
            read_dxf(data)


def test_reading_from_a_thread_in_any_folder(tmp_path, monkeypatch):
    (tmp_path / "ezdxf.py").write_text("raise SystemExit(1)")
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(ROOT)
    monkeypatch.setattr(sys, "path", [folder for folder in sys.path if folder])
    with ThreadPoolExecutor() as pool:
        assert pool.submit(read_dxf, saved(with_layers("A"))).result().layers[0].name == "A"


def test_the_cap_on_time(monkeypatch):
    monkeypatch.setattr(limits, "SECONDS", 1)
    with pytest.raises(ScenarioError, match="longer than the limit of 1 s"):
        capped(time.sleep, 100)


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces a limit on address space")
def test_the_cap_on_memory():
    with pytest.raises(ScenarioError, match="MB of memory") as refusal:
        capped(bytes, limits.MEMORY_BYTES)
    assert "MemoryError" in str(refusal.value.__cause__)


def test_a_child_that_prints_or_dies():
    assert capped(print, "noise") is None
    with pytest.raises(ScenarioError, match="damaged"):
        capped(os._exit, 3)


def test_the_child_loads_no_solvers_or_tables():
    code = "__import__('chargerplace.drawings.laying') and {'numba', 'pandas'} & set(__import__('sys').modules)"
    assert capped(eval, code, {}) == set()


def test_the_readers_load_only_in_the_child():
    modules = ", ".join(
        f"chargerplace.drawings.{name}" for name in ("dxf", "export", "guess", "laying", "pdf", "scales")
    )
    code = f"import sys, {modules}; print([name for name in ('ezdxf', 'pypdfium2') if name in sys.modules])"
    assert subprocess.run([sys.executable, "-c", code], cwd=ROOT, capture_output=True, text=True).stdout == "[]\n"


def test_every_limit_is_documented():
    text = (ROOT / "docs" / "drawings.md").read_text(encoding="utf-8")
    for name, value in vars(limits).items():
        if name.isupper():
            assert (f"{value // 2**20:,} MB" if name.endswith("BYTES") else f"{value:,}") in text, name
