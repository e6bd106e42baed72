"""Ctrl+C while the decomposition or HiGHS work."""

import signal
import subprocess
import sys

import pytest

from tests.helpers import ROOT

PROGRAM = """
import signal, sys, threading, time
import chargerplace
from chargerplace.cli.main import main
from chargerplace.scenario.generate import SIZES, generate
from chargerplace.solvers import best
from chargerplace.solvers.decomposition.admm import Admm
from chargerplace.solvers.highs import is_winding_down

def announce():
    while not at_work():
        time.sleep(0.05)
    print("proving", flush=True)

if sys.argv[2] == "HiGHS":
    best.is_decomposable, at_work = lambda *_: False, is_winding_down
else:
    iterate, begun = Admm.iterate, threading.Event()
    Admm.iterate, at_work = lambda *given: begun.set() or iterate(*given), begun.is_set

signal.signal(signal.SIGINT, signal.default_int_handler)
threading.Thread(target=announce, daemon=True).start()
chargerplace.save(generate(SIZES["campus"]), sys.argv[1])
"""
ENDINGS = {
    "sys.exit(main(['solve', sys.argv[1], '--algorithm', 'exact', '--time-limit', '900']))": 130,
    "for _ in range(9): chargerplace.solve(chargerplace.load(sys.argv[1]), 'exact', time_limit=900)": -signal.SIGINT,
}


@pytest.mark.skipif(sys.platform == "win32", reason="it sends a POSIX signal")
@pytest.mark.parametrize(
    ("ending", "stage"), [*zip(ENDINGS, ["HiGHS", "decomposition"], strict=True)], ids=["command", "loop"]
)
def test_it_ends_the_command_and_a_loop_in_a_script(tmp_path, ending, stage):
    command = [sys.executable, "-c", PROGRAM + ending, str(tmp_path / "campus.json"), stage]
    with subprocess.Popen(command, cwd=ROOT, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as process:
        try:
            assert process.stdout.readline() == "proving\n"
            process.send_signal(signal.SIGINT)
            assert (process.wait(120), process.stdout.read()) == (ENDINGS[ending], "")
        finally:
            process.kill()
