"""Feeds the compiler random bytes and mutations of valid programs. Each must give a script or an error, soon.

A long run: python -m tests.errors.fuzzing --seconds 300 [--seed N] [--engines]
"""

import argparse
import random
import re
import tempfile
import time
import traceback
from collections import Counter
from functools import cache
from itertools import count
from pathlib import Path

from gdlisp_watch.expand.form_tables import BUILT_IN_MACROS, SPECIAL_FORMS
from gdlisp_watch.syntax.forms import ListForm
from gdlisp_watch.syntax.printer import show
from gdlisp_watch.syntax.reader import read
from tests.support.cases import read_cases
from tests.support.compiling import MemoryProject, engine_complaints
from tests.support.godot import MAJORS

# A mutant often loops, and the usual budget would spend the whole run on those.
MACRO_BUDGET = 100_000
_SLOW_SECONDS = 5
_SCRAPS = [
    *"()[]{}'`,:.@$#\"\\|; \n\r\t\0",
    *("V{", "#(", "#|", "|#", "#'", ",.", ",@", "#\\", "#x", "\\u{", "1e999", "-.5", "\n<<<<<<< a\n", "\n(defn "),
    *("\ufeff", "\u201c", "\u2019", "\xa0", "\u200b", "é", "😀"),
]
_WORDS = r"""() 0 -1 1.5 "" "a" "%d" #t nil self super _ x @x $A [] {} V{1 2} 'a #'+ ,x ,.x ,@x `(,x) (a . b)
    (break) (return) (yield) (super) (lambda ()) (progn) &opt &rest &arr static main tool global private onready
    open as _init _ready (export) (export int) (type Int) (returns Int) (get x) (set x) (var x) (x Int)
    Int String Node Vector2 Reference Input Key Cons GDLisp PI 9223372036854775807
    defn defvar defconst defclass defenum defmacro defsignal deflazy defobject use dialect
    + - / = < mod elt len str print list array dict funcall apply instance? array/map"""
_FORMS = read(" ".join([_WORDS, *SPECIAL_FORMS.entries, *BUILT_IN_MACROS.entries]), "")[0]


@cache
def programs():
    cases = [case for path in sorted(Path(__file__).parents[1].glob("cases/*.cases")) for case in read_cases(path)]
    return [case for case in cases if case.kind != "rejects" and len(case.files["main.lisp"]) < 3000]


def random_bytes(chance, _):
    if chance.random() < 0.3:
        return chance.choice([b"", b"\xff\xfe", b"\xef\xbb\xbf"]) + chance.randbytes(chance.randrange(60))
    words = [*_SCRAPS, *(show(chance.choice(_FORMS)) + " " for _ in range(40))]
    return "".join(chance.choices(words, k=chance.randrange(40))).encode()


def mutate_text(chance, text):
    for _ in range(chance.randint(1, 3)):
        start = chance.randrange(len(text) + 1)
        end = start + chance.choice([0, 1, 1, 5, len(text)])
        text = text[:start] + chance.choice(["", "", text[start:end] * 2, chance.choice(_SCRAPS)]) + text[end:]
    return text.encode()


def mutate_forms(chance, text):
    """The brackets stay balanced, so that the mutant gets past the reader."""
    root = ListForm(read(text, "")[0], None)
    for _ in range(chance.choice([1, 1, 1, 2, 3])):
        lists = [root]
        for each in lists:
            lists += [item for item in each.items if isinstance(item, ListForm)]
        places = [(each.items, index) for each in lists for index in range(len(each.items))]
        if not places:
            break
        (items, index), (others, other_index) = chance.choice(places), chance.choice(places)
        old, other = items[index], _copy(others[other_index] if chance.random() < 0.5 else chance.choice(_FORMS))
        inside = old.items if isinstance(old, ListForm) else []
        changes = [[], [other], [other], [other], [other, old], [old, other], inside, [ListForm([other, old], None)]]
        items[index : index + 1] = chance.choice(changes)
    return "\n".join(map(show, root.items)).encode()


def _copy(form):
    return ListForm([_copy(item) for item in form.items], None, form.tail) if isinstance(form, ListForm) else form


def trial(seed, major):
    """The project of one mutant, and the name of its module."""
    chance = random.Random(f"{seed} {major}")
    case = chance.choice([case for case in programs() if case.runs_on(major)])
    files = {f"m{seed}/{name}": text.replace("res://HERE/", f"res://m{seed}/") for name, text in case.files.items()}
    name = f"m{seed}/main.lisp"
    mutate = chance.choices([random_bytes, mutate_text, mutate_forms], [1, 2, 7])[0]
    return MemoryProject({**files, name: mutate(chance, files[name])}, major, macro_budget=MACRO_BUDGET), name


def check(project, name):
    """The mutant's script, or None if it is rejected. Raises if the compiler breaks a promise."""
    compiled = project.compile(name)
    if compiled is None:
        return None
    assert (compiled.output is None) == any(each.severity == "error" for each in compiled.diagnostics)
    for each in compiled.diagnostics:
        assert "\n" not in each.message and "__gdlisp_error" not in f"{each.message}{each.hint}", each
        assert each.span.file == f"res://{name}" and (1, 1) <= each.span[1:3] <= each.span[3:5], each
    return compiled.output and compiled.output.gdscript


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=60)
    parser.add_argument("--seed", type=int, default=0, help="the first one")
    parser.add_argument("--engines", action="store_true", help="load each script in Godot too")
    arguments = parser.parse_args()
    deadline = time.monotonic() + arguments.seconds
    tally, faults = Counter(), {}
    files, sources = {major: {} for major in MAJORS}, {major: {} for major in MAJORS}

    def note(fault, where, source):
        tally["faults"] += 1
        if fault not in faults or len(source) < len(faults[fault][1]):
            faults[fault] = where, source

    for seed in count(arguments.seed):
        if time.monotonic() > deadline:
            break
        major = MAJORS[seed % 2]
        project, name = trial(seed, major)
        source, started = project.files[f"res://{name}"].decode(errors="replace"), time.process_time()
        try:
            is_accepted = check(project, name) is not None
        except Exception as error:
            frame = traceback.extract_tb(error.__traceback__)[-1]
            note(f"{type(error).__name__} at {frame.filename}:{frame.lineno}", f"seed {seed}: {error}", source)
            continue
        if time.process_time() - started > _SLOW_SECONDS:
            note("slow", f"seed {seed}", source)
        tally["accepted" if is_accepted else "rejected"] += 1
        # The specification leaves what `literally` writes unchecked.
        if is_accepted and arguments.engines and "literally" not in source:
            others = [project.compile(path.removeprefix("res://")) for path in project.files if project.is_module(path)]
            if all(each and each.output for each in others):
                files[major] |= project.outputs()
                sources[major][name.replace(".lisp", ".gd")] = source
    for major in MAJORS if arguments.engines else ():
        with tempfile.TemporaryDirectory() as folder:
            for script, text in engine_complaints(major, Path(folder), files[major], sources[major]).items():
                kind = re.sub(r'"[^"]*"|\(.*?\)|\d+', "_", text.partition("\n")[0])
                note(f"Godot {major}: {kind}", f"{script}: {text[:300]}", sources[major][script])
    for fault, (where, source) in faults.items():
        print(f"=== {fault}\n{where}\n{source}\n")
    print(dict(tally))
    raise SystemExit(bool(faults))


if __name__ == "__main__":
    main()
