"""The indentation tells where a bracket is missing, or which one is too many."""

import pytest

from gdlisp_watch.syntax.reader import read

CLASS = """\
(defclass Player (Node2D) main
  (defvar hits [1 2])

  (defn hit (amount)
    (let ((left (- @health amount))
          (armor 2))
      (if (> left 0)
          (print "alive")
          (@die))
      (connect>> self "hurt" (lambda ()
        (print left)))
      left))

  (defn die ()
    (@queue-free)))

(defn other ()
  (print 1))
"""
LINES = CLASS.split("\n")
# Tabs cannot align the clauses of the `let`. A lambda's header, with its body hanging below, shows nothing either way.
SLIPS = [(number, "  ") for number in (2, 4, 5, 6, 7, 8, 9, 11, 12, 14, 15)]
SLIPS += [(number, "\t") for number in (2, 4, 8, 9, 11, 12, 14, 15)]


def error_after(number, change, indent):
    lines = [change(line) if at == number else line for at, line in enumerate(LINES, 1)]
    text = "\n".join(indent * ((len(line) - len(line.lstrip())) // 2) + line.lstrip() for line in lines)
    (error,) = read(text, "file")[1]
    return error


@pytest.mark.parametrize(("number", "indent"), SLIPS)
def test_a_missing_bracket(number, indent):
    error = error_after(number, lambda line: line[:-1], indent)
    assert (error.code, error.span[1:3], error.hint) == ("unclosed-bracket", (1, 1), "add `)`")
    assert error.notes[0].span.line == number


@pytest.mark.parametrize(("number", "indent"), SLIPS)
def test_an_extra_bracket(number, indent):
    error = error_after(number, lambda line: line + ")", indent)
    assert error.code == "extra-bracket"
    assert (error.notes[0] if error.notes else error).span.line == number


def test_a_bracket_of_the_wrong_kind_shows_the_one_left_open():
    (error,) = read("(f [1\n    2)", "file")[1]
    assert (error.code, error.span[1:3], error.notes[0].span[1:3]) == ("wrong-bracket", (2, 6), (1, 4))


def test_a_bracket_in_a_string_a_comment_or_a_character_does_not_count():
    (error,) = read('(f ")" #\\) ; )\n  #| ) |#', "file")[1]
    assert (error.code, error.span[1:3]) == ("unclosed-bracket", (1, 1))
