"""The flags of each command, and how a run ends."""

import argparse
import io
import os
import sys
from collections.abc import Sequence
from typing import NoReturn

from chargerplace import __version__
from chargerplace.analysis.buying.placing.positions import MOUNTS
from chargerplace.analysis.explaining.compare import COMPARE_SECONDS
from chargerplace.basics.errors import ScenarioError
from chargerplace.cli import app, check, commands, importing
from chargerplace.cli.inputs import SCENARIO_HELP
from chargerplace.solvers.highs import is_winding_down
from chargerplace.solvers.registry import ALGORITHMS, DEFAULT


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {message} (see {self.prog} --help)\n")


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command. Bad input gives one message on stderr and the exit code 2."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    arguments = parser().parse_args(argv)
    try:
        arguments.run(arguments)
        sys.stdout.flush()
    except ScenarioError as error:
        print(f"chargerplace: {error}", file=sys.stderr)
        return 2
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except OSError as error:
        print(f"chargerplace: Cannot write {error.filename or 'the output'}: {error.strerror}.", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        if is_winding_down():
            os._exit(130)  # Files are written atomically, so there is nothing to wait for.
        return 130
    return 0


def parser() -> argparse.ArgumentParser:
    # Abbreviated flags are off: each would be a promise that a later flag could break.
    top = _Parser(prog="chargerplace", description="Plan wireless chargers and their power levels.", allow_abbrev=False)
    top.add_argument("--version", action="version", version=f"chargerplace {__version__}")
    subparsers = top.add_subparsers(required=True, metavar="COMMAND")

    def command(name: str, summary: str) -> argparse.ArgumentParser:
        one = subparsers.add_parser(name, help=summary, description=f"{summary.capitalize()}.", allow_abbrev=False)
        module = {"app": app, "check": check, "import": importing}.get(name, commands)
        one.set_defaults(run=getattr(module, f"run_{name}"))
        return one

    app.add_flags(command("app", "open the dashboard in a browser"))

    solve = command("solve", "choose sites and levels")
    solve.add_argument("scenario", metavar="SCENARIO", help=SCENARIO_HELP)
    solve.add_argument(
        "--algorithm", default=DEFAULT, metavar="NAME", help=f"{', '.join(ALGORITHMS)}, iaa (default: {DEFAULT})"
    )
    solve.add_argument("--level", type=int, metavar="H", help="gpa's one level (default: the one that does best)")
    solve.add_argument("--fixed-levels", action="store_true", help="hold each site to its own level")
    solve.add_argument("--budget", type=float, metavar="B", help="use this budget in place of the scenario's")
    solve.add_argument("--time-limit", type=float, metavar="S", help="seconds for best or exact")
    solve.add_argument("--seed", type=int, default=0, metavar="N", help="for random, best and exact (default: 0)")
    solve.add_argument("--previous", metavar="FILE", help="a saved scenario whose plan is to be changed")
    solve.add_argument("--max-changes", type=int, metavar="F", help="how many levels may differ from that plan")
    solve.add_argument("-o", "--output", metavar="SCENARIO", help="write the scenario with the plan")
    solve.add_argument("--json", action="store_true", help="print the plan as JSON")

    cover = command("cover", "make the devices work, at least cost")
    cover.add_argument("scenario", metavar="SCENARIO", help=SCENARIO_HELP)
    cover.add_argument("--max-cost", type=float, metavar="C", help="the most to spend; without prices, in chargers")
    cover.add_argument("--chance", type=float, metavar="P", help="the least chance to work, such as 0.9")
    cover.add_argument("--survive", type=int, default=0, metavar="N", help="1: work whichever one charger fails")
    cover.add_argument("--margin", type=float, metavar="DB", help="use this margin in place of the scenario's")
    cover.add_argument("--charger-cost", type=float, metavar="C", help="use this price in place of the scenario's")
    freedom = cover.add_mutually_exclusive_group()
    freedom.add_argument("--place", action="store_true", help="also try positions of its own")
    freedom.add_argument("--aim", action="store_true", help="also choose the aims of the scenario's own sites")
    cover.add_argument("--mount", choices=list(MOUNTS), help="where --place tries them (default: both)")
    cover.add_argument("--height", type=float, metavar="Z", help="how high --place hangs them (default: as most sites)")
    cover.add_argument("-o", "--output", metavar="SCENARIO", help="write the scenario, with the plan and any new sites")
    cover.add_argument("--time-limit", type=float, metavar="S", help="seconds for a longer search and proof")
    cover.add_argument("--seed", type=int, default=0, metavar="N", help="for the search (default: 0)")
    cover.add_argument("--json", action="store_true", help="print the plan as JSON")

    compare = command("compare", "run every algorithm on one scenario")
    compare.add_argument("scenario", metavar="SCENARIO", help=SCENARIO_HELP)
    compare.add_argument(
        "--time-limit",
        type=float,
        default=COMPARE_SECONDS,
        metavar="S",
        help="seconds for exact (default: %(default)g)",
    )
    compare.add_argument("--json", action="store_true", help="print a list of plans as JSON")

    importing.add_flags(command("import", "make a scenario from lists of positions"))

    report = command("report", "write a self-contained report")
    report.add_argument("scenario", metavar="SCENARIO", help=SCENARIO_HELP)
    report.add_argument("-o", "--output", required=True, metavar="REPORT.html")
    for one in (cover, report):
        one.add_argument("--floor-level", type=float, metavar="Z", help="the floor's z, where heights are elevations")

    check.add_flags(command("check", "mark homework from the course"))
    return top
