"""No global class or autoload of the project's breaks the runtime, whatever its name."""

import json
import re

import pytest

from gdlisp_watch.compiler.pipeline import compile_runtime
from gdlisp_watch.core.names import identifier
from gdlisp_watch.engine.api import api_for
from tests.support.compiling import OPTIONS
from tests.support.godot import MAJORS, run_godot, write_project
from tests.support.sandbox import Sandbox

MODULE = """
(deflazy kept (list 1 'two))
(defobject Events () (defsignal scored (n)))
(defclass Main (Node) main
  (defn _ready ()
    (let ((sum 0))
      (connect>> Events "scored" (lambda (n) (update sum (+ n))))
      (Events:emit-signal "scored" 4)
      (prints "result" kept (cons 1 2) (intern "a") (typeof 1) (apply #'+ sum '(1 2)) (array/sort [2 1])
              (array/map #'int [(cons? kept) (symbol? 'a) (instance? 1 Number) (equal? kept '(1 two))])))
    (quit)))
"""
EXPECTED = "result (1 two) (1 . 2) a int 7 [1, 2] [1, 1, 1, 1]"


def names_in_the_runtime(major):
    """Those that a project may use too: all but the engine's own, and our prefix of underscores."""
    code = re.sub(r'"(?:\\.|[^"\\])*"|#.*', "", compile_runtime(OPTIONS[major]))
    api = api_for(major)
    engine = {*api.class_names, *api.type_names, *api.functions, *api.constants, *api.singletons, *api.enums, "Variant"}
    words = set(re.findall(r"(?<![\w.@])[A-Za-z]\w*", code)) | {"Cell", "Type", "Symbol", "Cons", "Function", "GDLisp"}
    return sorted(word for word in words - engine if identifier(word, major) == word)


def as_autoloads(project, names, major):
    project.write({"global.gd": "extends Node\n"})
    project.append("project.godot", "\n[autoload]\n" + "".join(f'{name}="*res://global.gd"\n' for name in names))


def as_global_classes(project, names, major):
    """With the list that the editor would keep."""
    paths = {name: f"globals/{index}.gd" for index, name in enumerate(names)}
    project.write({path: f"extends Node\nclass_name {name}\n" for name, path in paths.items()})
    common = {"base": "Node", "language": "GDScript", "icon": "", "is_abstract": False, "is_tool": False}
    entries = json.dumps([{**common, "class": name, "path": f"res://{path}"} for name, path in paths.items()])
    if major == 4:
        project.write({".godot/global_script_class_cache.cfg": f"list={entries}\n"})
    else:
        project.edit("project.godot", "[application]", f"_global_script_classes={entries}\n[application]")


@pytest.mark.parametrize("declare", [as_autoloads, as_global_classes])
@pytest.mark.parametrize("major", MAJORS)
def test_the_project_may_have_every_name_that_the_runtime_has(tmp_path, major, declare):
    write_project(tmp_path, major, "main.gd")
    project = Sandbox(tmp_path, {"main.lisp": MODULE})
    declare(project, names_in_the_runtime(major), major)
    project.synced()
    output = run_godot(major, tmp_path)
    assert "ERROR" not in output
    assert output.strip().endswith(EXPECTED)
