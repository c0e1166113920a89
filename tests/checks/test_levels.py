"""What gdlisp.toml and a comment make of a warning."""

import ast

import pytest

from gdlisp_watch.sync.settings.levels import WARNINGS
from tests.checks.scenes import codes, main_class
from tests.support.godot import REPOSITORY
from tests.support.sandbox import Sandbox

MISTAKEN = {"a.lisp": main_class('(@boom) (Input:is-action-pressed "dash")')}


def test_a_level_changes_the_report_and_never_the_script(tmp_path):
    project = Sandbox(tmp_path, MISTAKEN)
    build, script = project.sync(), project.read("a.gd")
    assert (build.code, [each["severity"] for each in build.diagnostics]) == (0, ["warning", "warning"])
    assert project.build("check", "--strict").code == 1

    project.write({"gdlisp.toml": '[warnings]\nunknown-member = "error"\nunknown-action = "off"\n'})
    build = project.sync()
    assert (build.code, build.status["state"], build.compiled) == (1, "failed", set())
    assert [(each["code"], each["severity"]) for each in build.diagnostics] == [("unknown-member", "error")]
    (project / "a.gd").unlink()
    assert project.sync().code == 1
    assert project.read("a.gd") == script


def test_an_error_cannot_be_turned_off(tmp_path):
    files = {"a.lisp": "(defn f () (f 1)) ; gdlisp: ignore", "gdlisp.toml": '[warnings]\nargument-count = "off"\n'}
    assert codes(tmp_path, files) == ["argument-count"]


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ("(@boom) ; gdlisp: ignore\n (@bang)", ["unknown-member"]),
        ("\n;; gdlisp: ignore unknown-member\n;; A mod adds it.\n(@boom)\n", []),
        ("(@boom) ; gdlisp: ignore unknown-node, unknown-member: a run-time mod adds it\n", []),
        ("(@boom) ; gdlisp: ignore since a mod adds it\n", []),
        ("(@boom) ; gdlisp: ignore unknown-node\n", ["unknown-member"]),
        ('(@boom "; gdlisp: ignore")', ["unknown-member"]),
        ("(funcall 'f) ; gdlisp: ignore not-a-function\r\n", []),
    ],
)
def test_a_comment_silences_one_line(tmp_path, body, expected):
    assert codes(tmp_path, {"a.lisp": main_class(body)}) == expected


@pytest.mark.parametrize(
    ("text", "code", "hint"),
    [
        ('[warnings]\nunknown-nod = "off"', "unknown-config-key", "did you mean `unknown-node`?"),
        ("[warnings]\npoll = true", "unknown-config-key", "move this setting above"),
        ('[warnings]\nunknown-node = "never"', "bad-config", 'unknown-node = "off"'),
        ("[warnings]\nunknown-node = [1]", "bad-config", 'unknown-node = "off"'),
        ('\nwarnings = "off"', "bad-config", 'unknown-node = "error"'),
    ],
)
def test_a_wrong_level(tmp_path, text, code, hint):
    build = Sandbox(tmp_path, {"gdlisp.toml": text}).sync()
    (found,) = build.diagnostics
    assert (build.code, found["code"], found["line"]) == (2, code, 2)
    assert hint in found["hint"]


def test_every_warning_of_the_source_can_be_given_a_level():
    found = set()
    for path in (REPOSITORY / "gdlisp_watch").rglob("*.py"):
        text = path.read_text(encoding="utf-8")
        for node in ast.walk(ast.parse(text)) if "warn" in text else ():
            if isinstance(node, ast.Call):
                given = [each.value for each in node.args[:3] if isinstance(each, ast.Constant)]
                if getattr(node.func, "attr", "") == "warn" or "warning" in given:
                    found.update(each for each in given if "-" in str(each) and " " not in each)
    assert "unknown-node" in found
    assert found - set(WARNINGS) == set()
