"""The evaluator's versions of the engine's functions give what the real engines give."""

import pytest

from gdlisp_watch.evaluate.errors import EvaluationError
from tests.support.engine_calls import SAMPLES, Calls
from tests.support.evaluation import Module
from tests.support.godot import MAJORS

TRIES = {"functions": 3, "constructors": 2, "methods": 2, "fields": 2, "operations": 1, "formats": 1, "sorts": 5}
TRIES |= {"products": 2}
LACKING = {
    4: "make_read_only from_ok_hsl num_scientific to_multibyte_char_buffer to_wchar_buffer",
    3: "erase humanize_size to_wchar",
}
EXTREME_FLOATS = ["INF", "-INF", "NAN", "1e308", "-1e308", "1e-320", "0.0", "-0.0", "1.5"]
EXTREMES = SAMPLES | {
    "int": ["9223372036854775807", "-9223372036854775808", "4294967296", "55296", "-1", "0", "1"],
    "float": EXTREME_FLOATS,
    "String": [
        '""',
        '"a"',
        '"9" * 5000',
        '"%"',
        '"1e999"',
        '"[" * 50',
        '"\\U0001F600"',
        '"\\\\"',
        "'\"'",
        '"Color(1)"',
    ],
    **{
        name: [f"{name}({', '.join([number] * size)})" for number in EXTREME_FLOATS]
        for name, size in (("Vector2", 2), ("Vector3", 3), ("Color", 4), ("Rect2", 4), ("Quaternion", 4), ("Plane", 4))
    },
    "Basis": [f"Basis({', '.join([f'Vector3({number}, 1, {number})'] * 3)})" for number in EXTREME_FLOATS],
    "Vector2i": ["Vector2i(0, 0)", "Vector2i(-2147483648, 2147483647)"],
}


def all_calls(calls):
    return [call for group, count in TRIES.items() for call in getattr(calls, group)(count)]


@pytest.mark.parametrize("major", MAJORS)
def test_each_call_gives_the_engines_result(major, tmp_path):
    calls = Calls(major)
    assert calls.differences(all_calls(calls), tmp_path) == []


@pytest.mark.parametrize("major", MAJORS)
def test_extreme_operands_give_a_result_or_an_error_of_ours(major):
    calls = Calls(major, samples=EXTREMES)
    crashes = []
    for call in all_calls(calls):
        try:
            calls.evaluated(call)
        except Exception as error:
            crashes.append(f"{call}: {error!r}")
    assert crashes == []


@pytest.mark.parametrize("major", MAJORS)
def test_the_common_types_lack_only_the_listed_methods(major):
    calls = Calls(major)
    missing = set()
    for owner in ("String", "Array", "Dictionary", "Vector2", "Vector3", "Color"):
        for name in calls.api.types[owner].methods:
            try:
                calls.machine.call_method(calls.value(SAMPLES[owner][1]), name, [None] * 9)
            except EvaluationError as error:
                missing |= {name} if error.code == "needs-engine" else set()
    assert {name for name in missing if "typed" not in name} == {"shuffle", "pick_random", *LACKING[major].split()}


def test_a_generated_symbol_differs_from_one_of_the_same_spelling():
    source = """(defn main ()
      (let* ((made (gensym)) (named (intern (str made))))
        [(= made named) (= named (intern (str made))) (= (str made) (str named) named:contents)
         (len {made 1 named 2})]))"""
    assert Module(source).call() == [False, True, True, 2]
