"""The compiled kernels' cache on disk heals when it is damaged, and follows all that a kernel reads."""

import importlib
import subprocess
import sys

import pytest

from chargerplace.solvers import compiled, greedy
from chargerplace.solvers.fingerprint import fingerprint
from tests.helpers import ROOT

SOURCES = {
    "trial_constants": "import numpy as np\nDIRECT = 1\nDEEP = 10\nDOTTED = 100\nTABLE = np.array([1000])\nDEFAULT = 0",
    "trial_helpers": """
from chargerplace.solvers.compiled import helper
from trial_constants import DEEP, DEFAULT

@helper
def inner(extra=DEFAULT):
    return DEEP + extra

@helper
def outer():
    return inner() + 0
""",
    "trial_kernel": """
import trial_constants
from chargerplace.solvers.compiled import Kernel
from trial_constants import DIRECT, TABLE
from trial_helpers import outer

@Kernel
def total(x):
    return x + DIRECT + outer() + trial_constants.DOTTED + TABLE[0]
""",
}


@pytest.fixture
def start(tmp_path, monkeypatch):
    """Import and call a kernel as a new process would. It gives the result, and whether the cache was used."""
    for name, source in SOURCES.items():
        (tmp_path / f"{name}.py").write_text(source)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setattr("numba.config.CACHE_DIR", str(tmp_path / "cache"))

    def call():
        kernel = importlib.import_module("trial_kernel").total.compiled()
        result = kernel(0)
        for name in SOURCES:
            del sys.modules[name]
        return result, bool(kernel.stats.cache_hits)

    assert call() == (1111, False)
    return call


def zeros_in_the_machine_code(content):
    """The file still unpickles."""
    place = content.find(b"\x7fELF") + 64 if b"\x7fELF" in content else len(content) // 2
    return content[:place] + bytes(64) + content[place + 64 :]


@pytest.mark.parametrize("ending", ["nbi", "nbc"])
def test_a_damaged_file_is_compiled_and_written_again(start, tmp_path, ending):
    for damage in (lambda _: b"", lambda old: old[: len(old) // 2], lambda _: b"garbage", zeros_in_the_machine_code):
        (path,) = tmp_path.rglob(f"*.{ending}")
        path.write_bytes(damage(path.read_bytes()))
        assert [start(), start()] == [(1111, False), (1111, True)]


def test_a_cache_that_cannot_be_written_costs_only_time(start, tmp_path):
    (path,) = tmp_path.rglob("*.nbi")
    path.unlink()
    path.mkdir()
    assert start() == (1111, False)


def test_a_change_outside_the_kernels_file_is_noticed(start, tmp_path):
    for name, old, new, expected in (
        ("trial_constants", "DIRECT = 1", "DIRECT = 2", 1112),
        ("trial_constants", "DEEP = 10", "DEEP = 20", 1122),
        ("trial_constants", "DOTTED = 100", "DOTTED = 200", 1222),
        ("trial_constants", "[1000]", "[2000]", 2222),
        ("trial_constants", "DEFAULT = 0", "DEFAULT = 1", 2223),
        ("trial_helpers", "+ 0", "+ 1", 2224),
    ):
        path = tmp_path / f"{name}.py"
        path.write_text(path.read_text().replace(old, new))
        assert [start(), start()] == [(expected, False), (expected, True)]


@pytest.mark.parametrize("constant", ["TIE", "NOISE"])
def test_the_greedy_loop_follows_its_tolerances(monkeypatch, constant):
    before = fingerprint(greedy._loop.interpreted, compiled._helpers)
    monkeypatch.setattr(greedy, constant, 0.5)
    assert fingerprint(greedy._loop.interpreted, compiled._helpers) != before


def test_every_kernel_has_the_same_fingerprint_in_each_process():
    code = """
import gc, chargerplace
from chargerplace.solvers.compiled import Kernel, _helpers, fingerprint
print(sorted(fingerprint(one.interpreted, _helpers) for one in gc.get_objects() if type(one) is Kernel))
"""
    first, second = (subprocess.check_output([sys.executable, "-c", code], cwd=ROOT) for _ in range(2))
    assert first == second != b"[]\n"
