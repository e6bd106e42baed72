"""A house of nine rooms as an architect's vector PDF: A3 at 1:50, with doors, windows, furniture and a title block."""

import io
from itertools import pairwise, product

import ezdxf
import numpy as np
import shapely
from PIL import Image, ImageDraw

from tests.drawing_helpers import saved

POINTS_PER_METRE = 1000 / 50 * 72 / 25.4
CORNER = (2.5, 3.0)
"""Where the house's origin is, in metres from the page's lower left corner."""
XS, YS = (0, 5, 8.5, 14), (0, 4, 6.5, 10)
STOREYS = {
    "Ground floor": ["Living room", "Entrance", "Kitchen", "Study", "Hall", "Pantry", "Guest room", "WC", "Garage"],
    "First floor": ["Bedroom 1", "Balcony room", "Bedroom 2", "Wardrobe", "Landing", "Store", "Nursery", "Bath", "Gym"],
}
CELLS = [(x0, y0, x1, y1) for (y0, y1), (x0, x1) in product(pairwise(YS), pairwise(XS))]
"""The rooms' boxes along the middle of their walls, in the order of their names."""


def _path(points, close=False):
    steps = (f"{(x + CORNER[0]) * POINTS_PER_METRE:.2f} {(y + CORNER[1]) * POINTS_PER_METRE:.2f}" for x, y in points)
    return f"{next(steps)} m " + " ".join(f"{step} l" for step in steps) + (" h" if close else "")


def _text(x, y, size, words):
    left, bottom = ((value + offset) * POINTS_PER_METRE for value, offset in zip((x, y), CORNER, strict=True))
    return f"BT /F1 {size} Tf {left:.2f} {bottom:.2f} Td ({words}) Tj ET"


def _sheet(title, names):
    inner = [[(x, 0), (x, YS[-1])] for x in XS[1:-1]] + [[(0, y), (XS[-1], y)] for y in YS[1:-1]]
    outer = shapely.box(0, 0, XS[-1], YS[-1]).exterior.buffer(0.15, join_style="mitre")
    doors = [(x + 0.6, y) for x in XS[:-1] for y in YS[1:-1]] + [(6.3, 0)]
    windows = [(x, y) for x in (1.5, 10.5) for y in (0, YS[-1])]
    gaps = [shapely.box(x, y - 0.2, x + width, y + 0.2) for width, at in ((0.9, doors), (1.6, windows)) for x, y in at]
    walls = (outer | shapely.MultiLineString(inner).buffer(0.06, cap_style="flat")) - shapely.union_all(gaps)
    ops = ["0.25 g 0 G 0.7 w"]
    ops += [" ".join(_path(ring.coords[:-1], True) for ring in shapely.get_rings(one)) + " B*" for one in walls.geoms]
    ops.append("0.25 w")
    for x, y in doors:
        swing = shapely.Point(x, y).buffer(0.9, 6) & shapely.box(x, y, x + 1, y + 1)
        ops.append(_path(swing.exterior.coords) + " S")
    ops += [_path([(x, y + dy), (x + 1.6, y + dy)]) + " S" for x, y in windows for dy in (-0.15, 0, 0.15)]
    ops.append("0.5 G 0.18 w")
    for _, _, x, y in CELLS:
        ops.append(_path(shapely.box(x - 1.6, y - 1.1, x - 0.3, y - 0.3).exterior.coords) + " S")
    ops += [_path([(0, -0.9), (XS[-1], -0.9)]) + " S", *(_path([(x, -1.1), (x, -0.4)]) + " S" for x in XS)]
    ops.append("0 G 0 g 1.4 w 20 20 1150 802 re S 900 20 270 70 re S")
    for name, (x0, y0, x1, y1) in zip(names, CELLS, strict=True):
        x, y = (x0 + x1) / 2 - 0.7, (y0 + y1) / 2
        ops += [_text(x, y, 11, name), _text(x, y - 0.3, 8, f"{(x1 - x0) * (y1 - y0):.1f} m2")]
    ops += [_text((a + b) / 2, -0.8, 8, f"{1000 * (b - a):.0f}") for a, b in pairwise(XS)]
    return "\n".join([*ops, _text(13.6, -1.9, 14, title), _text(13.6, -2.4, 10, "Scale 1:50 @ A3")])


def house_pdf(storeys=1):
    sheets = [_sheet(*storey) for storey in list(STOREYS.items())[:storeys]]
    kids = " ".join(f"{4 + 2 * k} 0 R" for k in range(len(sheets)))
    objects = [
        "<< /Type /Catalog /Pages 2 0 R >>",
        f"<< /Type /Pages /Kids [{kids}] /Count {len(sheets)} /MediaBox [0 0 1190.55 841.89] >>",
        "<< /Type /Font /Subtype /Type1 /BaseFont /Helvetica >>",
    ]
    for k, sheet in enumerate(sheets):
        objects.append(
            f"<< /Type /Page /Parent 2 0 R /Resources << /Font << /F1 3 0 R >> >> /Contents {5 + 2 * k} 0 R >>"
        )
        objects.append(f"<< /Length {len(sheet)} >>\nstream\n{sheet}\nendstream")
    body, table = "%PDF-1.4\n", f"xref\n0 {len(objects) + 1}\n0000000000 65535 f \n"
    for number, content in enumerate(objects, 1):
        table += f"{len(body):010} 00000 n \n"
        body += f"{number} 0 obj\n{content}\nendobj\n"
    return f"{body}{table}trailer\n<< /Size {len(objects) + 1} /Root 1 0 R >>\nstartxref\n{len(body)}\n%%EOF\n".encode()


TAGS = b"id,x,y\na,2,2\nb,18,2\nc,18,10\nd,2,10\ne,9,6\n"
SCAN_SIZE, SCAN_MARKS = np.array([1200, 900]), np.array([(300, 650), (950, 200)])


def scanned_pdf():
    """A title page, and then a floor with two crosses."""
    pages = [Image.new("RGB", tuple(SCAN_SIZE), "white") for _ in range(2)]
    pen, output = ImageDraw.Draw(pages[1]), io.BytesIO()
    pen.rectangle((120, 90, 1080, 810), outline="black", width=6)
    for x, y in SCAN_MARKS:
        pen.line([(x - 15, y), (x + 15, y), (x, y), (x, y - 15), (x, y + 15)], fill="black", width=3)
    pages[0].save(output, "PDF", save_all=True, append_images=pages[1:])
    return output.getvalue()


def floor_dxf(offset=0):
    """20 by 12 m, drawn in centimetres, though the header says kilometres."""
    document = ezdxf.new(units=7)
    space = document.modelspace()
    for inset in (0, 20):
        corners = [(inset, inset), (2000 - inset, inset), (2000 - inset, 1200 - inset), (inset, 1200 - inset)]
        space.add_lwpolyline(np.add(corners, offset).tolist(), close=True, dxfattribs={"layer": "A-WALL"})
    space.add_line((1200 + offset, 20 + offset), (1200 + offset, 800 + offset), dxfattribs={"layer": "_Glazing_"})
    space.add_circle((500 + offset, 600 + offset), 60, dxfattribs={"layer": "Furniture"})
    return saved(document)
