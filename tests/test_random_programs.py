"""The evaluator, Godot 4 and Godot 3 agree on random programs. `scripts/run-random-programs` runs any number."""

import re
import sys

import pytest

from tests.support.godot import REPOSITORY, run
from tests.support.random_programs.code import Code
from tests.support.random_programs.compare import compare, generate
from tests.support.random_programs.shrink import shrink

BATCHES = [range(start, start + 100) for start in (0, 100)]
FORMS = """(let*  (update  (break)  (continue)  (return  (while (progn  (flet  (labels  (funcall #'  &opt  &rest  &arr
    (defclass  (super:  (new (  (get  ,.  (match  (var  (bit-xor  (shift-left  (format  (returns Int)  größe  :x
    (array/map (lambda  (array/map #'  (array/filter  (array/fold  (array/find  (list/map  (list/filter  (list/fold
    (list/find  (list/for  (macrolet  (dialect script)  (lam  (goto"""


@pytest.mark.parametrize(
    "seeds",
    [
        pytest.param(seeds, id=str(seeds.start), marks=pytest.mark.xdist_group(f"random{seeds.start}"))
        for seeds in BATCHES
    ],
)
def test_the_evaluator_and_both_engines_agree(seeds):
    programs = {seed: generate(seed) for seed in seeds}
    failures = {seed: found for seed, found in zip(seeds, compare(list(programs.values())), strict=True) if found}
    if failures:
        seed = min(failures, key=lambda each: len(str(programs[each])))
        pytest.fail(
            f"Seeds {list(failures)} fail. `scripts/run-random-programs 1 --seed {seed}` shrinks the smallest:\n"
            f"{failures[seed].symptom}\n{failures[seed].details}\n{programs[seed]}",
            pytrace=False,
        )


def test_a_difference_or_an_error_is_noticed():
    bodies = ['"1: 2"', '(str "1: " (/ GODOT-VERSION 1000000))', "(missing)"]
    same, different, broken = compare([Code("", (f"(defn program () {body})",)) for body in bodies], warnings=False)
    assert same is None
    assert different.symptom == "another result from the evaluator for 3 and Godot 3"
    assert broken.symptom.startswith("no script")


def test_the_programs_use_every_kind_of_form():
    text = "".join(str(generate(seed)) for seeds in BATCHES for seed in seeds)
    assert [form for form in map(str.strip, FORMS.split("  ")) if form not in text] == []


def test_a_seed_gives_the_same_program_in_every_process():
    command = [sys.executable, "scripts/run-random-programs", "10", "--show"]
    first, second = (run(command, REPOSITORY, env={"PYTHONHASHSEED": seed, "PYTHONUTF8": "1"}) for seed in "12")
    assert str(generate(9)) in first
    assert first == second


def test_shrinking_keeps_the_cause_and_drops_the_rest():
    program = next(each for each in map(generate, BATCHES[0]) if "(bit-xor" in str(each) and len(str(each)) > 3000)
    small = str(shrink(program, lambda programs: ["(bit-xor" in str(each) for each in programs]))
    assert re.search(r"\(bit-xor . . .\)", small)
    assert len(small) < len(str(program)) / 3
