"""Turns Lisp that holds claims, `EXPRESSION ; => EXPECTED`, into a program that prints each claim that is false.

A form starts in the first column, and its other lines are indented. A form without a claim is a declaration.
"""

import re

ARROW = "; => "
ALL_HOLD = "every claim holds"

# The compiler writes different code for each of these places. Each is a declaration, and the way to get its value.
PLACES = {
    "in tail position": ("(defn NAME () FORM)", "(NAME)"),
    "as an operand": ("(defn NAME () (elt [0 FORM] 1))", "(NAME)"),
    "when assigned": ("(defn NAME () (let ((claimed 0)) (set claimed FORM) claimed))", "(NAME)"),
    "as a statement": ("(defn NAME () FORM WANTED)", "(NAME)"),
    "as a test": ("(defn NAME () (if (= (if FORM 1 0) (if WANTED 1 0)) WANTED 'other-truth))", "(NAME)"),
    "in a lambda": ("(defn NAME () (lambda () FORM))", "(funcall (NAME))"),
    "in a field": ("(defclass NAME () (defvar claimed FORM))", "(NAME:new):claimed"),
}
_PRELUDE = """
(defn claim-fault (got wanted)
  (unless (and (equal? got wanted) (= (instance? got Int) (instance? wanted Int)))
    (str "gave " got)))
(defn claim-report (claim fault) (when fault (print claim " " fault)))
"""


def top_level_forms(source):
    return [form.strip() for form in re.split(r"\n(?=\S)", source) if form.strip()]


def claims_program(source, places=PLACES, in_macros=True):
    declarations, checks, reports = [], [], []
    for form in top_level_forms(source):
        expression, arrow, wanted = form.rpartition(ARROW)
        if not arrow:
            declarations.append(form)
            continue
        label = " ".join(expression.split()).replace("\\", "\\\\").replace('"', '\\"')
        for place in places:
            parts = {"NAME": f"claim-{len(checks)}", "FORM": expression.strip(), "WANTED": wanted}
            declaration, value = (_fill(template, parts) for template in PLACES[place])
            checks.append(declaration)
            reports.append(f'(claim-report "{label} {place}" (claim-fault {value} {wanted}))')
        if in_macros:
            name = f"claim-{len(checks)}"
            checks.append(f"(defmacro {name} () (claim-fault {expression.strip()} {wanted}))")
            reports.append(f'(claim-report "{label} in a macro" ({name}))')
    return "\n".join([*declarations, _PRELUDE, *checks, "(defn main ()", *reports, f'(print "{ALL_HOLD}"))'])


def _fill(template, parts):
    return re.sub("|".join(parts), lambda found: parts[found[0]], template)
