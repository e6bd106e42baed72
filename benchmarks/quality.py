"""How good `best` and `exact` are, and how long they take."""

import json
import statistics
from collections.abc import Iterator

from benchmarks.baselines import plain_highs
from benchmarks.measure import Row, cases_folder, gap_of
from chargerplace import Scenario, load, solve
from chargerplace.files.documents import open_bytes
from chargerplace.scenario.generate import SIZES, generate


def _proofs(name: str, scenarios: list[Scenario]) -> Row:
    plans = [solve(scenario) for scenario in scenarios]
    proven, times = sum(plan.proven_optimal for plan in plans), [plan.seconds for plan in plans]
    typical = statistics.median(times)
    measured = f"{proven} of {len(plans)} proven; median {typical:.3f} s, slowest {max(times):.3f} s"
    return Row(f"`best`, {name}", measured, "all proven, typically 0.3 s", proven == len(plans) and typical < 0.3)


def run() -> Iterator[Row]:
    for size in ("paper-small", "paper-large"):
        yield _proofs(size, [generate(SIZES[size], seed=seed) for seed in range(100, 200)])
    cases = cases_folder()
    lines = (cases / "author-optima.jsonl").read_text().splitlines()
    opened = (open_bytes(json.dumps(json.loads(line)["scenario"]).encode(), "case") for line in lines)
    yield _proofs("the authors' logged runs", [one.document.scenario for one in opened])

    for name, known in json.loads((cases / "best-known.json").read_text()).items():
        scenario = load(cases / f"{name}.json")
        plan, is_campus = solve(scenario), name.startswith("campus")
        behind, gap = 1 - plan.quality / known["best_known"], gap_of(plan)
        yield Row(
            f"`best`, {name}",
            f"Q {plan.quality:.2f}, {behind:.2%} below best known, proven gap {gap:.2%}, {plan.seconds:.2f} s",
            "0.5%, gap 1%" if is_campus else "0.5%, a bound, 10 s",
            behind <= 0.005 and (gap <= 0.01 if is_campus else gap < 1 and plan.seconds <= 10),
        )
        if is_campus:
            rival = plain_highs(scenario, 30 * plan.seconds)
            yield Row(
                f"Plain HiGHS given 30 times as long, {name}",
                f"Q {rival:.2f}",
                "a plan, below `best`",
                0 < rival < plan.quality,
            )
            exact = solve(scenario, "exact", time_limit=30)
            measured = f"Q {exact.quality:.2f}, proven gap {exact.gap:.2%}, {exact.seconds:.1f} s"
            yield Row(f"`exact` with 30 s, {name}", measured, "gap 2.5%", gap_of(exact) <= 0.025)
