"""A learner's own formula, their homework, and `chargerplace check`."""

import csv
import io
import json
import quopri
import textwrap
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from chargerplace import ScenarioError, solve
from chargerplace.cli.main import main
from chargerplace.files.homework import homework_text, links_in, pack, read_homework, unpack
from chargerplace.lessons import fields
from chargerplace.lessons.copies import Likeness, likenesses
from chargerplace.lessons.editing import moved, rebuilt, with_counts, with_level
from chargerplace.lessons.formula import parse_rule
from chargerplace.lessons.homework import Homework
from chargerplace.lessons.targets import OWN, PAPERS_TARGETS, targets
from tests.helpers import brute_force

RULE = parse_rule("gain / sqrt(cost)")
SIZE = np.array([fields.SANDBOX.field.width, fields.SANDBOX.field.height])
HINTED = moved(with_level(fields.SANDBOX, 3, 4), 6, (60, 220))


@pytest.mark.parametrize(
    ("formula", "score"),
    [
        ("gain / sqrt(cost)", 0.05),
        ("Score = GAIN ÷ cost × 100", 0.5),
        ("-gain^2 + 2**3^2", 511.75),
        ("gain² − .25e0", 0),
        ("min(cost, left - cost) + max(gain, 007) - abs(-1)", 56),
        ("log(exp(gain))", 0.5),
        ("gain / (left - 1.5 * cost)", np.inf),
        ("sqrt(left - 2 * cost)", -np.inf),
        ("1", 1),
    ],
)
def test_what_a_formula_scores(formula, score):
    assert parse_rule(formula).scores(np.array([0.5]), np.array([100.0]), 150.0).tolist() == pytest.approx([score])


@pytest.mark.parametrize(
    ("formula", "advice"),
    [
        (" ", "Type a score"),
        ("gain / budget", "Did you mean left?"),
        ("ratio", "Did you mean gain / cost?"),
        ("2gain", "between '2' and 'gain'"),
        ("gain(cost)", "between 'gain' and '('"),
        ("gain / sqrt cost", "sqrt needs brackets"),
        ("gain / sqrt(cost", "never closed"),
        ("gain /", "missing beside a sign"),
        ("()", "missing beside a sign"),
        ("min(gain)", "min(cost, left)"),
        ("sqrt(*gain)", "missing beside a sign"),
        ("gain / cost^0,5", "Decimals take a point"),
        ("gain % 2", "cannot hold '%'"),
        ("gain.real", "cannot hold '.'"),
        ("print(1)", "'print' is not known"),
        ("gain / 0", "divides by 0"),
        ("9^9^9^9", "too large or too small"),
        ("gain^cost", "too large or too small"),
        ("1e999", "out of range"),
        ("1e-999", "out of range"),
        ("gain+" * 16 + "1", "80 characters"),
    ],
)
def test_a_mistake_is_named(formula, advice):
    with pytest.raises(ScenarioError) as refusal:
        parse_rule(formula)
    assert advice in str(refusal.value)


@settings(max_examples=150)
@given(st.lists(st.sampled_from([*"()+-*/^,.=0e9 é", "gain", "cost", "sqrt(", "min(", "score", "2.5"]), max_size=9))
def test_any_text_is_refused_or_is_a_rule_that_reads_back(parts):
    try:
        rule = parse_rule("".join(parts))
    except ScenarioError:
        return
    assert parse_rule(rule.formula) == rule
    assert 0 < targets(rule)[OWN].share(HINTED) <= 1 + 1e-9


def test_homework_comes_back_from_its_file_and_its_link():
    homework = Homework("Zoë <b>", RULE, {1: HINTED, OWN: with_counts(HINTED, 8, 12)}, (parse_rule("gain"),))
    assert read_homework(homework_text(homework)) == unpack(pack(homework)) == homework


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda record: record.update(version=2), "Update chargerplace"),
        (lambda record: record.update(rule=None), "The rule cannot be read"),
        (lambda record: record.update(traps=[]), "traps are missing"),
        (lambda record: record["traps"].update({"6": {}}), "no target '6'"),
        (lambda record: record["traps"]["1"]["sites"][0].__setitem__(2, 9), "level must be a whole number from 1 to 4"),
        (lambda record: record["traps"]["1"]["devices"].append([900, 9]), "outside the field"),
        (lambda record: record["traps"]["1"]["devices"].append([61, 190]), "less than 20 apart"),
        (lambda record: record["traps"]["1"]["devices"].append([9, "9"]), "must be a number"),
        (lambda record: record["traps"]["1"].update(sites=[[9, 9, 1]] * 30), "number of sites"),
    ],
)
def test_homework_that_the_course_cannot_have_made_is_refused(change, cause):
    record = json.loads(homework_text(Homework("Ann", RULE, {1: HINTED})))
    change(record)
    with pytest.raises(ScenarioError, match=cause):
        read_homework(json.dumps(record))


def test_disguised_copies_are_found_and_honest_neighbours_are_not():
    trap, generator = PAPERS_TARGETS[2].example(1), np.random.default_rng(0)
    xy, levels = trap.positions, trap.sites.level
    disguises = {
        "relabelled": (rebuilt(trap, np.vstack([xy[3::-1], xy[:3:-1]]), levels[::-1]), Likeness.SAME),
        "mirrored and shifted": (rebuilt(trap, SIZE - xy + 7, levels), Likeness.SAME),
        "nudged": (rebuilt(trap, xy + generator.normal(0, 3, xy.shape), levels), Likeness.CLOSE),
        "by eye": (rebuilt(trap, xy + generator.normal(0, 8, xy.shape), levels), Likeness.ROUGH),
        "padded": (moved(with_counts(trap, 5, 7), 9, (20, 20)), Likeness.CLOSE),
        "another": (PAPERS_TARGETS[2].example(2), None),
    }
    found = likenesses([trap, *(copy for copy, _ in disguises.values())])[0]
    assert {name: found.get(k) for k, name in enumerate(disguises, 1)} == {
        name: one[1] for name, one in disguises.items()
    }
    hinted = [HINTED, moved(HINTED, 6, (61, 220)), moved(HINTED, 6, (54, 222)), with_level(fields.SANDBOX, 3, 4)]
    assert likenesses(hinted) == [{1: Likeness.CLOSE}, {0: Likeness.CLOSE}, {}, {}]


@pytest.mark.parametrize(
    "mailed",
    [
        lambda text: textwrap.fill(text, 72),
        lambda text: textwrap.indent(textwrap.fill(text, 45), "> > ").replace("\n", "\r\n"),
        lambda text: textwrap.fill(text, 60).replace("\n", " "),
        lambda text: quopri.encodestring(text.encode()).decode(),
    ],
    ids=["wrapped", "quoted", "pasted", "raw"],
)
def test_a_link_that_mail_has_broken_is_joined_again(mailed):
    packed = [pack(Homework(name, RULE, {1: HINTED, 2: HINTED})) for name in ("Ann", "Bo")]
    text = "\n".join(mailed(f"http://localhost:8501/Course?homework={one} Best wishes") for one in packed)
    assert links_in(f"Hello\n{text}") == {2: packed[:1], 3 + text[: text.index("wishes")].count("\n"): packed[1:]}


def test_check_prints_a_class_as_one_table(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("chargerplace.lessons.homework.PAPERS_TARGETS", PAPERS_TARGETS[:1])  # The rest take seconds.
    monkeypatch.setattr("chargerplace.lessons.homework.SEEDS", (2,))
    ann, earlier = Homework("Ann", RULE, {1: HINTED, 2: HINTED}), parse_rule("gain / cost^0.8")
    searched = Homework("=Cy", RULE, {OWN: targets(earlier)[OWN].example(2)}, (earlier,))
    folder = tmp_path / "class"
    folder.mkdir()
    (folder / "ann.json").write_text(homework_text(ann).replace('"name"', '"share": 0.01, "name"'), encoding="utf-16")
    (folder / "essay.txt").write_text("My trap is a good one.")
    links = [f"http://localhost:8501/Course?homework={pack(one)}" for one in (replace(ann, name="Bo"), searched)]
    (folder / "links.csv").write_text(f'who,answer\nbo,"{links[0]}"\ncy,{links[1]}&step=8\ndi,{links[1][:-9]}\n')
    empty = f"http://localhost:8501/Course?homework={pack(Homework('Ed', RULE, {}))}"

    assert main(["check", "class", "class/ann.json", empty, "-o", "class/marks.csv"]) == 0
    printed, table = capsys.readouterr(), (folder / "marks.csv").read_text(encoding="utf-8-sig")
    rows = {(row["name"] or row["source"], row["target"]): row for row in csv.DictReader(io.StringIO(table))}
    share = solve(HINTED, "gain").quality / brute_force(HINTED, HINTED.sites.level)
    assert float(rows["Ann", "1"]["share"]) == pytest.approx(share, abs=1e-6)
    ratio = solve(HINTED, "ratio").quality / brute_force(HINTED, HINTED.sites.level)
    assert [float(rows["Ann", "2"][rule]) for rule in ("gain", "ratio")] == pytest.approx([share, ratio], abs=1e-6)
    assert (rows["Ann", "1"]["rule"], rows["'=Cy", "5"]["own"]) == (RULE.formula, rows["'=Cy", "5"]["share"])
    assert [rows["Ann", target]["met"] for target in "12"] == ["yes", "no"]
    assert f"{share:.1%}" in printed.out
    assert "2 of 6 could not be read" in printed.err
    remarks = {
        ("Ann", "1"): "same as Bo; so little was moved",
        ("Bo", "2"): "same as Ann",
        ("'=Cy", "5"): "same as the search's",
        ("Ed", ""): "no trap",
        ("class/essay.txt", ""): "not read: This is neither",
        ("class/links.csv:4", ""): "not read: The link is damaged",
    }
    assert {key: rows[key]["remarks"][: len(start)] for key, start in remarks.items()} == remarks

    assert main(["check", empty, "class", "--csv", "-o", "class/marks.csv"]) == 0
    assert capsys.readouterr().out.lstrip("\ufeff").splitlines() == table.splitlines()
    assert main(["check", "class/ann.json", f"/Course?homework={pack(ann)}", "--csv"]) == 0
    assert [row["remarks"] for row in csv.DictReader(capsys.readouterr().out.splitlines())][::2] == [
        f"also handed in under this name, in {source}" for source in ("class/ann.json", "link 1")
    ]
    for arguments, cause in ((["class", "-o", "class/ann.json"], "overwritten"), (["nobody.json"], "Cannot read")):
        assert main(["check", *arguments]) == 2
        assert cause in capsys.readouterr().err
