import codecs
import sys

import pytest

from tests.support.sandbox import Sandbox

UNTIDY, TIDY = "(defn f ()\n(g  1))", "(defn f ()\n  (g 1))\n"


def test_it_formats_the_sources_of_a_folder(tmp_path):
    left_alone = {"vendor/c.lisp": UNTIDY, ".hidden/d.lisp": UNTIDY, "off/e.lisp": UNTIDY, "off/.gdignore": ""}
    box = Sandbox(tmp_path, {"a.lisp": UNTIDY, "x/b.lisp": TIDY, "gdlisp.toml": 'exclude = ["vendor/"]', **left_alone})
    assert box.run("format", "--check")[:2] == (1, "would format a.lisp\nfailed: would change 1 of 2 files\n")
    assert box.read("a.lisp") == UNTIDY
    assert box.run("format")[:2] == (0, "formatted a.lisp\nok: changed 1 of 2 files\n")
    assert box.read("a.lisp") == TIDY
    assert {name: box.read(name) for name in left_alone} == left_alone
    assert box.run("format", "--check").code == 0


def test_a_faulty_file_is_left_alone_and_the_others_are_formatted(tmp_path):
    faulty = {"a.lisp": b"(defn f ()\n(g  1)", "b.lisp": b'(f  "\xe9")'}
    box = Sandbox(tmp_path, {**faulty, "c.lisp": UNTIDY})
    run = box.run("format")
    assert run.code == 1
    assert "a.lisp:1:1: error: this `(` is never closed" in run.err
    assert "b.lisp:1:6: error: byte 0xE9" in run.err
    assert box.files("*.lisp") == {**faulty, "c.lisp": TIDY.encode()}


def test_a_file_keeps_its_encoding_and_line_ends(tmp_path):
    box = Sandbox(tmp_path, {"a.lisp": codecs.BOM_UTF16_LE + UNTIDY.replace("\n", "\r\n").encode("utf-16-le")})
    assert box.run("format", "a.lisp").code == 0
    assert (box / "a.lisp").read_bytes() == codecs.BOM_UTF16_LE + TIDY.replace("\n", "\r\n").encode("utf-16-le")


@pytest.mark.skipif(sys.platform == "win32", reason="it needs links and POSIX permissions")
def test_a_file_keeps_its_permissions_and_link(tmp_path):
    box = Sandbox(tmp_path, {".real/a.lisp": UNTIDY})
    (box / ".real/a.lisp").chmod(0o640)
    (box / "a.lisp").symlink_to(".real/a.lisp")
    assert box.run("format", "a.lisp").code == 0
    assert (box / "a.lisp").is_symlink()
    assert (box / "a.lisp").read_text() == TIDY
    assert (box / "a.lisp").stat().st_mode & 0o777 == 0o640


def test_standard_input(tmp_path):
    box = Sandbox(tmp_path, {"m.lisp": "(defmacro every (n &rest body) n)"})
    text = '(use "res://m.lisp" open)\n(every 1\n{}x)\n'
    assert box.run_apart("format", "-", input=text.format("").encode())[:2] == (0, text.format("  "))
    assert box.run_apart("format", "--check", "-", input=UNTIDY.encode())[:2] == (1, "")
    run = box.run_apart("format", "-", input=b"(f  ")
    assert run[:2] == (1, "(f  ")
    assert "never closed" in run.err


def test_wrong_paths_are_usage_errors(tmp_path):
    box = Sandbox(tmp_path, {"a.lisp": UNTIDY})
    for path in ("missing.lisp", "project.godot", "-"):
        assert box.run("format", "a.lisp", path).code == 2
    assert box.read("a.lisp") == UNTIDY
