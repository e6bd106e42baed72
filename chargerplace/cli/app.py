"""The `app` command."""

import argparse
import os
from argparse import Namespace

from chargerplace.basics import checks
from chargerplace.basics.locations import APP_FOLDER, OPEN_VARIABLE
from chargerplace.cli.inputs import SCENARIO_HELP, open_named
from chargerplace.physics.reach import require_solvable


def add_flags(command: argparse.ArgumentParser) -> None:
    command.add_argument("scenario", nargs="?", metavar="SCENARIO", help=SCENARIO_HELP)
    command.add_argument("--port", type=int, metavar="N", help="default: 8501, or the next free one")
    command.add_argument("--no-browser", action="store_true", help="only start the server")


def run_app(arguments: Namespace) -> None:
    from streamlit.web.cli import main as streamlit

    if arguments.scenario:
        require_solvable(open_named(arguments.scenario).document.scenario)
        os.environ[OPEN_VARIABLE] = arguments.scenario
    flags = ["--server.fileWatcherType=none"]
    if arguments.port is not None:
        flags.append(f"--server.port={checks.whole(arguments.port, 'The port', 1, 65535)}")
    if arguments.no_browser:
        flags.append("--server.headless=true")
    streamlit(["run", str(APP_FOLDER / "app.py"), *flags], prog_name="streamlit")
