"""The evaluator and each engine agree on random programs. `scripts/run-random-programs` runs any number."""

import re
import sys

import pytest

from tests.support.godot import MAJORS, REPOSITORY, run
from tests.support.random_programs.code import Code
from tests.support.random_programs.compare import compare, generate, major_of
from tests.support.random_programs.game import START, SUPPORT
from tests.support.random_programs.shrink import shrink

SEEDS = range(600)
FORMS = """(let*  (update  (break)  (continue)  (return  (while (progn  (flet  (labels  (funcall #'  &opt  &rest  &arr
    (defclass  (super:  (new (  (get  ,.  (match  (var  (bit-xor  (shift-left  (format  (returns Int)  größe  :x
    (array/map (lambda  (array/map #'  (array/filter  (array/fold  (array/find  (list/map  (list/filter  (list/fold
    (list/find  (list/for  (macrolet  (dialect script)  (lam  (goto  part1.lisp  (await clock:tick)  (await (super:
    (connect1>>  (defobject  (deflazy  typed.gd  (Gate:new)  (Reference) main  (Array Int)  (returns Void)  (as
    (setter  static)  (defenum ()  (unpack  (guard  (doto  (if-let  (array/sort  (**  ) inline
    (fusible  abstract)  early  (with-gensyms"""


@pytest.mark.parametrize("major", MAJORS)
def test_the_evaluator_and_the_engine_agree(major):
    programs = {seed: generate(seed) for seed in SEEDS if major_of(seed) == major}
    results = compare(list(programs.values()), major)
    failures = {seed: found for seed, found in zip(programs, results, strict=True) if found}
    if failures:
        seed = min(failures, key=lambda each: len(str(programs[each])))
        pytest.fail(
            f"Seeds {list(failures)} fail. `scripts/run-random-programs 1 --seed {seed}` shrinks the smallest:\n"
            f"{failures[seed].symptom}\n{failures[seed].details}\n{programs[seed]}",
            pytrace=False,
        )


def test_a_difference_an_error_or_a_bad_exit_is_noticed():
    bodies = [
        "(note 1)",
        "((Reference:new):get-instance-id)",
        "(missing)",
        '(progn (push-error "no") 1)',
        "(let ((pair (cons 1 2))) (set pair:cdr pair) 1)",
    ]
    programs = [Code("", (f"--- file main.lisp\n{SUPPORT} (defn work () {body}) {START}",)) for body in bodies]
    same, *failures = compare(programs, 4)
    assert same is None
    stages = [failure.symptom.partition(":")[0] for failure in failures]
    assert stages == ["another result", "no script", "the engine said", "at the end"]


def test_the_programs_use_every_kind_of_form():
    text = "".join(str(generate(seed)) for seed in SEEDS)
    assert [form for form in re.split(r"\s{2,}", FORMS) if form not in text] == []


def test_a_seed_gives_the_same_program_in_every_process():
    command = [sys.executable, "scripts/run-random-programs", "10", "--show"]
    first, second = (run(command, REPOSITORY, env={"PYTHONHASHSEED": seed, "PYTHONUTF8": "1"}) for seed in "12")
    assert str(generate(8)) in first
    assert first == second


def test_shrinking_keeps_the_cause_and_drops_the_rest():
    program = next(each for each in map(generate, SEEDS) if "(bit-xor" in str(each) and len(str(each)) > 3000)
    small = str(shrink(program, lambda programs: ["(bit-xor" in str(each) for each in programs]))
    assert re.search(r"\(bit-xor . . .\)", small)
    assert len(small) < len(str(program)) / 2
