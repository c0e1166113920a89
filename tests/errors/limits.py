"""Sources at and past each limit. To time `gdlisp sync` on them: python -m tests.errors.limits"""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from tests.support.godot import write_project


def _using(macro):
    return f"{macro}\n(defn main () (m))\n"


def nested(depth):
    return f"(defn main () {'(- ' * (depth - 1)}1{')' * depth}\n"


def functions(lines):
    one = "(defn f{0} (a b)\n  (let ((c (+ a {0})))\n    (when (> c b)\n      (print c))\n    (* c b)))\n"
    return "".join(one.format(number) for number in range(lines // 5)) + "(defn main () (f7 1 9))\n"


def clauses(count):
    tests = "".join(f"\n    ((= x {number}) {number * 2})" for number in range(count))
    return f"(defn pick (x)\n  (cond{tests}))\n(defn main () (pick {count - 1}))\n"


def quoted(count):
    return f"(defn main () (len '({' '.join(f'a{number} {number}' for number in range(count // 2))})))\n"


PAST = {
    "a source over 10 MB": ("file-too-large", lambda: ";" * 10_000_001),
    "nesting 401 deep": ("too-deep", lambda: nested(401)),
    "9 MB of open brackets": ("too-deep", lambda: "(" * 9_000_000),
    "9 MB of quotes": ("too-deep", lambda: "'" * 9_000_000),
    "a chain of 100,000 fields": ("too-deep", lambda: f"(defn main (a) a{':b' * 100_000})"),
    "a macro that loops": ("macro-budget", lambda: _using("(defmacro m () (while #t))")),
    "a macro that recurses": ("macro-budget", lambda: _using("(defn f () (+ 1 (f))) (defmacro m () (f))")),
    "a macro that gives its own call": ("macro-budget", lambda: _using("(defmacro m () '(m))")),
    "a macro that nests": ("too-deep", lambda: _using("(defmacro m () '(+ 1 (m)))")),
    "a macro that forks": ("too-deep", lambda: _using("(defmacro m () '(progn (m) (m)))")),
    "a macro that forks at the top level": ("too-deep", lambda: "(defmacro m () '(progn (m) (m)))\n(m)"),
    "a macro that forks in a class": ("too-deep", lambda: "(defmacro m () '(progn (m) (m)))\n(defclass C () (m))"),
    "a macro that forks 40 times": (
        "macro-budget",
        lambda: _using("(defmacro t (n) (if (= n 0) 1 `(+ (t ,(- n 1)) (t ,(- n 1))))) (defmacro m () '(t 40))"),
    ),
    "a macro that doubles its argument": (
        "macro-budget",
        lambda: _using("(defmacro t (x) `(t (+ ,x ,x))) (defmacro m () '(t 1))"),
    ),
    "a macro that gains arguments": ("macro-budget", lambda: _using("(defmacro m (&rest a) `(m 1 ,.a))")),
    "a symbol macro that gives itself": ("macro-budget", lambda: "(define-symbol-macro s 's) (defn main () (set s s))"),
    "a macro that doubles a string": (
        "macro-budget",
        lambda: _using('(defmacro m () (let ((s "a")) (while #t (set s (+ s s)))))'),
    ),
    "a macro that asks for a huge range": ("macro-budget", lambda: _using("(defmacro m () (range 10000000000))")),
    "a macro that gives a circular list": (
        "macro-failed",
        lambda: _using("(defmacro m () (let ((l (list 'progn 1))) (set l:cdr:cdr l) l))"),
    ),
    "updates nested 40 deep": ("too-deep", lambda: f"(defn main (a) {'(update (elt ' * 40}a{' 0) (+ 1))' * 40})"),
}
BELOW = {
    "an empty module": lambda: "",
    "1,000 lines": lambda: functions(1_000),
    "10,000 lines": lambda: functions(10_000),
    "a cond of 1,000 clauses": lambda: clauses(1_000),
    "a cond of 10,000 clauses": lambda: clauses(10_000),
    "a quoted list of 10,000 items": lambda: quoted(10_000),
    "a quoted list of 100,000 items": lambda: quoted(100_000),
    "nesting 400 deep": lambda: nested(400),
}


def measure(source):
    """The codes of the errors, the seconds of CPU and the peak megabytes of a cold `gdlisp sync`."""
    with tempfile.TemporaryDirectory() as folder:
        write_project(Path(folder), 4)
        Path(folder, "main.lisp").write_text(source)
        command = [sys.executable, "-m", "gdlisp_watch", "sync", "--format", "json", folder]
        with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
            status = json.loads(process.stdout.read())
            usage = os.wait4(process.pid, 0)[2]
    return {each["code"] for each in status["diagnostics"]}, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


if __name__ == "__main__":
    for name, make in {**{name: make for name, (_, make) in PAST.items()}, **BELOW}.items():
        codes, seconds, megabytes = measure(make())
        print(f"{name:40} {seconds:5.2f} s {megabytes:4.0f} MB  {' '.join(codes)}", flush=True)
