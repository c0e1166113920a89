"""`gdlisp.toml` and `project.godot`."""

import pytest

from gdlisp_watch.engine.game.project_file import read_project_file
from gdlisp_watch.engine.target import GODOT_3, GODOT_4, Target
from tests.support.sandbox import Sandbox, returning


def features(version):
    return f'config_version=5\n[application]\nconfig/features=PackedStringArray("{version}", "Forward Plus")\n'


@pytest.mark.parametrize(
    "text, target",
    [
        ("config_version=4\n", GODOT_3),
        ("; config_version=4\nconfig_version = 5 ; now\n", GODOT_4),
        (features("4.6"), Target(4, 6)),
        (features("4.10"), Target(4, 10)),
        ('config_version=5\n[application]\nconfig/description="a\n[x]\nconfig_version=4\n"\n', GODOT_4),
    ],
)
def test_the_project_file_gives_the_target(text, target):
    assert read_project_file(text.encode()).target == target


def test_only_enabled_autoloads_are_global_names():
    text = 'config_version=5\n[autoload]\nA="*res://a; b.gd"\nB="res://b.gd"\n[input]\nup={\n"events": [1]\n}\n'
    assert read_project_file(text.encode()).autoloads == {"A": "res://a; b.gd"}


@pytest.mark.parametrize(
    "name, text, line, code, words",
    [
        ("project.godot", features("4.2"), 3, "unsupported-godot", "needs Godot 4.5 or later"),
        ("project.godot", "config_version=3\n", 1, "unsupported-godot", "5 means Godot 4"),
        ("project.godot", "[application]\n", 1, "bad-project-file", "no `config_version`"),
        ("project.godot", "config_version=5\n<<<<<<< HEAD\n", 2, "bad-project-file", "merge conflict"),
        ("project.godot", 'config_version=5\nname="open\n', 2, "bad-project-file", "string is never closed"),
        ("project.godot", "config_version=5\nup={\n", 2, "bad-project-file", "bracket"),
        ("project.godot", "config_version=5\nname=“a”\n", 2, "bad-project-file", "curly quote"),
        ("project.godot", b'config_version=5\nname="caf\xe9"\n', 2, "bad-encoding", "legacy code page"),
        ("gdlisp.toml", '\nexlude = ["a"]\n', 2, "unknown-config-key", "did you mean `exclude`?"),
        ("gdlisp.toml", "macro-budget = 5\n", 1, "unknown-config-key", "did you mean `macro_budget`?"),
        ("gdlisp.toml", "[watch]\npoll = true\n", 1, "unknown-config-key", "the keys are `include`"),
        ("gdlisp.toml", 'exclude = "a"\n', 1, "bad-config", "a list of patterns"),
        ("gdlisp.toml", "exclude = ['drafts\\old']\n", 1, "bad-config", "with `/` between folders"),
        ("gdlisp.toml", 'runtime = "../rt.gd"\n', 1, "bad-config", "inside the project"),
        ("gdlisp.toml", "poll = 1\n", 1, "bad-config", "`true` or `false`"),
        ("gdlisp.toml", "macro_budget = 0\n", 1, "bad-config", "above 0"),
        ("gdlisp.toml", 'target = "5"\n', 1, "bad-config", "Godot 4 or Godot 3"),
        ("gdlisp.toml", 'target = "4.1"\n', 1, "unsupported-godot", "4.5 or later"),
        ("gdlisp.toml", "poll = true\npoll =\n", 2, "bad-config", "not valid TOML"),
        ("gdlisp.toml", "target = “4”\n", 1, "bad-config", "curly quote"),
        ("gdlisp.toml", "\n<<<<<<< HEAD\n", 2, "bad-config", "merge conflict"),
        ("gdlisp.toml", b"# caf\xe9\n", 1, "bad-encoding", "legacy code page"),
    ],
)
def test_unusable_settings_say_where_and_why_and_touch_nothing(tmp_path, name, text, line, code, words):
    project = Sandbox(tmp_path, {"a.lisp": returning(1), name: text})
    before = project.files()
    result = project.run("sync")
    assert result.code == 2
    assert result.err.startswith(f"{name}:{line}:")
    assert words in result.err and f"code: {code}\n" in result.err
    assert (project.files(), project.status()["state"]) == (before, "failed")
    assert [project.run(command).code for command in ("check", "clean")] == [2, 2]


@pytest.mark.parametrize(
    "config, built",
    [
        ('exclude = ["drafts/", "*.old.lisp"]', {"a", "src/b"}),
        ('include = ["src/"]', {"src/b", "src/b.old", "src/drafts/d"}),
        ('include = ["res://src"]\nexclude = ["drafts", "*.old.lisp"]', {"src/b"}),
        ('exclude = ["/drafts", "src/*", "!src/b.lisp"]', {"a", "src/b"}),
        ("include = []", set()),
    ],
)
def test_patterns_choose_the_modules(tmp_path, config, built):
    files = {f"{name}.lisp": "" for name in ("a", "src/b", "src/b.old", "drafts/c", "src/drafts/d")}
    assert Sandbox(tmp_path, files | {"gdlisp.toml": config}).sync().compiled == {f"{name}.lisp" for name in built}


def test_the_macro_budget_can_be_set(tmp_path):
    busy = "(defmacro busy () (let ((n 0)) (while (< n 5000) (set n (+ n 1))) n))\n(defn go () (busy))\n"
    project = Sandbox(tmp_path, {"a.lisp": busy}).synced()
    project.write({"gdlisp.toml": "macro_budget = 1000\n"})
    assert project.sync().code == 1
