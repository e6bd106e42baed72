"""Run the named benchmarks, or all, and print a Markdown table. The exit code is 1 if a target is missed."""

import sys
from importlib import import_module

from benchmarks.measure import Row, Skipped
from chargerplace import solve
from chargerplace.scenario.generate import SIZES, generate

GROUPS = (
    "quality",
    "proof",
    "cover",
    "placing",
    "chances",
    "sureness",
    "office",
    "moving",
    "paper",
    "scale",
    "apricot_select",
    "reading",
    "building",
    "browser",
    "classroom",
)


def main(names: list[str]) -> int:
    if unknown := set(names) - set(GROUPS):
        sys.exit(f"Unknown benchmark {', '.join(unknown)}. Choose from: {', '.join(GROUPS)}.")
    solve(generate(SIZES["campus"]))  # Compile, or load from the cache, before any clock starts.
    print("| What | Measured | Target | |\n|---|---|---|---|")
    missed = False
    for name in names or GROUPS:
        try:
            for row in import_module(f"benchmarks.{name}").run():
                print(row, flush=True)
                missed |= row.met is False
        except Skipped as reason:
            print(Row(name, f"skipped: {reason}"))
    return int(missed)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
