"""Input past a limit is refused in a process whose memory and processor time are capped."""

import io
import json
import os
import subprocess
import sys
import zipfile
import zlib
from dataclasses import replace

import pytest
from PIL import Image

from chargerplace import ScenarioError, save
from chargerplace.basics import limits
from chargerplace.files import images
from chargerplace.physics.reach import require_solvable
from chargerplace.scenario.generate import SIZES, Size, generate
from tests.helpers import ROOT
from tests.import_files import workbook

resource = pytest.importorskip("resource", reason="this system cannot cap a process's memory")
HEAD = '{"format": "chargerplace-scenario", "version": 1, "budget": 1, "sites": [], "devices": '
ENTITIES = "".join(f"<!ENTITY e{k + 1} '&e{k};&e{k};'>" for k in range(29))
CHILD = """
import contextlib, io, json, sys
from chargerplace.cli.main import main

for line in sys.stdin:
    with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()) as errors:
        code = main(json.loads(line))
    print(json.dumps([code, errors.getvalue()]), flush=True)
"""


def cap():
    resource.setrlimit(resource.RLIMIT_DATA, (2**30, 2**30))
    resource.setrlimit(resource.RLIMIT_CPU, (60, 60))


def sparse_file(path):
    with path.open("wb") as file:
        file.truncate(20 * 2**30)


def sheet_replaced(path, chunks):
    with (
        zipfile.ZipFile(io.BytesIO(workbook(a=[[1, 2]]))) as source,
        zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as target,
    ):
        for name in source.namelist():
            with target.open(name, "w") as member:
                member.writelines(chunks if name.endswith("sheet1.xml") else [source.read(name)])


def understated(path):
    """A style sheet of 1.2 GB, which claims the size and the check sum of its first part."""
    with zipfile.ZipFile(io.BytesIO(workbook(a=[[1, 2]]))) as source, zipfile.ZipFile(path, "w") as target:
        for original in source.infolist():
            # After a full flush, a deflated block can be repeated without packing it again.
            packer = zlib.compressobj(wbits=-15)
            parts = (source.read(original), b" " * 2**20)
            content, blanks = (packer.compress(part) + packer.flush(zlib.Z_FULL_FLUSH) for part in parts)
            padding = blanks * 1200 if original.filename.endswith("styles.xml") else b""
            target.writestr(original.filename, content + padding + packer.flush())
            written = target.getinfo(original.filename)
            written.compress_type = zipfile.ZIP_DEFLATED
            written.file_size, written.CRC = original.file_size, original.CRC


def packed_kml(path):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive, archive.open("doc.kml", "w") as member:
        member.writelines([b" " * 2**20] * 65)


def sheet_of(rows):
    return [
        b'<worksheet xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"><sheetData>',
        *rows,
        b"</sheetData></worksheet>",
    ]


CASES = {
    "file size": ("solve", sparse_file, "limit of 64 MB"),
    "nesting": ("solve", "[" * 100_000, "levels of nesting"),
    "values": ("solve", "[" + "[]," * 10**7 + "0]", "values in the file"),
    "points": ("solve", HEAD + json.dumps([{}] * (limits.DEVICES + 1)) + "}", "Too many devices"),
    "pairs": ("solve", lambda path: save(generate(Size(50, 20_000, 50_000, 100, 6)), path), "site-device pairs"),
    "pairs and levels": ("solve", lambda path: save(generate(Size(50, 500, 2000, 100, 100)), path), "with 100 levels"),
    "rows": ("import", "1,2\n" * 3_000_000, "Too many rows"),
    "empty lines": ("import", "\n" * 60_000_000, "Too many lines"),
    "one long line": ("import", "1," * 20_000_000, "characters in one line"),
    "columns": ("import", "1," * 5000, "Too many columns"),
    "keys": ("import", json.dumps([{f"k{k}": 1} for k in range(100_000)]), "Too many cells"),
    "workbook": ("import", lambda path: sheet_replaced(path, [b" " * 2**20] * 130), "unpacks to"),
    "kmz": ("import", packed_kml, "KMZ file unpacks to"),
    "xml entities": ("import", f"<!DOCTYPE kml [<!ENTITY e0 'ha'>{ENTITIES}]><kml>&e29;</kml>", "DOCTYPE"),
    "xml nesting": ("import", "<kml>" + "<Folder>" * 10**6, "levels of nesting"),
    "xml tags": ("import", "<kml>" + "<a/>" * 10**7, "values in the file"),
    "xml attributes": ("import", "<kml " + "a='' " * 10**6 + "/>", "attributes in one tag"),
    "understated": ("import", understated, "larger than it says"),
    "far row": ("import", lambda path: sheet_replaced(path, sheet_of([b'<row r="2000000000"/>'])), "Too many"),
    "wide row": (
        "import",
        lambda path: sheet_replaced(path, sheet_of([b"<row>", *[b"<c/>" * 10**6] * 25, b"</row>"])),
        "One row or text",
    ),
}


@pytest.fixture(scope="module")
def capped():
    """One process for all cases, which answers each line of arguments with the exit code and the messages."""
    env = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen(
        [sys.executable, "-c", CHILD], cwd=ROOT, env=env, preexec_fn=cap, text=True, **pipes
    ) as child:
        yield child


@pytest.mark.parametrize("name", CASES)
def test_refused_before_the_memory_is_taken(capped, tmp_path, name):
    (command, content, message), path = CASES[name], tmp_path / "input"
    content(path) if callable(content) else path.write_text(content)
    arguments = [path] if command == "solve" else ["--devices", path, "-o", tmp_path / "out.json"]
    print(json.dumps([command, *map(str, arguments)]), file=capped.stdin, flush=True)
    answer = capped.stdout.readline()
    path.unlink()
    assert answer, "The capped process has died, in this case or an earlier one."
    code, errors = json.loads(answer)
    assert (code, errors.count("\n")) == (2, 1), errors[-500:]
    assert message in errors


def test_a_picture_with_too_many_pixels_is_refused():
    output = io.BytesIO()
    Image.new("1", (8000, 8000)).save(output, "PNG")
    with pytest.raises(ScenarioError, match="pixels"):
        images.prepared(output.getvalue())


def test_the_limits_are_above_the_city_size(tmp_path):
    city = generate(replace(SIZES["city"], devices=300_000))
    require_solvable(city)
    save(city, tmp_path / "city.json")
    assert (tmp_path / "city.json").stat().st_size < limits.FILE_BYTES / 2
