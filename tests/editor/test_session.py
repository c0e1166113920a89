"""One long session in each editor, since an editor is slow to start. Each test finds a watcher and a clean build."""

import json
import shutil

import psutil
import pytest

from tests.editor.projects import MAIN, failed_status, make_project, write_program
from tests.editor.remote import eventually, open_editor
from tests.support.godot import MAJORS

COMMAND = "gdlisp/watcher/command"
REQUIRE_CLEAN_BUILD = "gdlisp/play/require_clean_build"
OPEN_LISP = "gdlisp/editor/open_lisp_for_scripts"
EXTENSIONS = "docks/filesystem/textfile_extensions"
USE_EXTERNAL_EDITOR = "text_editor/external/use_external_editor"
BROKEN = "(defn jump () 1)\n\n(defn run ()\n  (jmup))\n"

# One worker runs all the tests of an editor, in order.
EDITORS = {major: pytest.param(major, marks=pytest.mark.xdist_group(f"editor{major}")) for major in MAJORS}
only_godot_4 = pytest.mark.parametrize("session", [EDITORS[4]], indirect=True)


@pytest.fixture(scope="module", params=EDITORS.values())
def session(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("session")
    with open_editor(request.param, make_project(folder, request.param), folder / "editor") as editor:
        editor.dock(state="OK")
        yield editor
        watchers = editor.watchers()
        editor.call("quit")
        assert editor.process.wait(60) == 0
        assert watchers and not any(watcher.is_running() for watcher in watchers)
        assert editor.script_errors() == []


@pytest.fixture
def editor(session):
    """Tests put their files in work/."""
    errors_before = session.script_errors()
    yield session
    new_errors = session.script_errors()[len(errors_before) :]
    session.call("stop_playing")
    for key, value in {COMMAND: "", REQUIRE_CLEAN_BUILD: True, OPEN_LISP: True, USE_EXTERNAL_EDITOR: False}.items():
        session.call("set_setting", key, value)
    shutil.rmtree(session.project / "work", ignore_errors=True)
    session.write({"main.lisp": MAIN})
    session.call("press", "Start")
    session.dock(lambda dock: "of 1 module " in dock["summary"], state="OK", rows=[])
    eventually(lambda: (session.project / "main.gd").read_text(), lambda text: '"first"' in text)
    session.call("show_dock", False)
    assert new_errors == []


def test_it_starts_one_watcher_and_shows_its_build(editor):
    dock = editor.dock(state="OK")
    assert (dock["title"], dock["notice"], dock["buttons"]) == ("GDLisp", "", ["Source", "Rebuild", "Stop"])
    assert len(editor.watchers()) == 1


def test_a_new_export_shows_in_the_inspector_and_the_editor_asks_nothing_later(editor):
    """It comes before the tests that leave tabs of deleted files, which the editor does ask about."""
    editor.call("open_scene", "res://main.tscn")
    editor.call("open_script", "res://main.gd", 1)
    editor.call("inspect_scene_root")
    editor.call("lose_focus")
    editor.write({"main.lisp": MAIN.replace("(defvar told", "(defvar lives 3 (export int))\n  (defvar told")})
    eventually(lambda: editor.call("fields_in_inspector"), lambda fields: "lives" in fields)
    editor.call("gain_focus")
    assert editor.call("open_dialogs") == []


def test_an_error_is_listed_and_opened_by_a_click_and_goes_when_it_is_fixed(editor):
    editor.write({"work/hero.lisp": BROKEN})
    dock = editor.dock(state="Failed")
    assert dock["rows"] == [
        "work/hero.lisp",
        "  Line 4: there is no function `jmup`",
        "    Hint: did you mean `jump`?",
    ]
    assert dock["title"] == "GDLisp (1)"
    assert dock["summary"].startswith("1 error. Last build: 1 of 2 modules in ")

    editor.click("Line 4")
    eventually(lambda: editor.call("tab"), lambda tab: tab == {"text": BROKEN, "line": 4, "column": 4})

    editor.write({"work/another.lisp": "("})
    editor.dock(title="GDLisp (2)")
    assert editor.call("selected_row") == "Line 4: there is no function `jmup`"

    editor.write({"work/hero.lisp": BROKEN.replace("jmup", "jump"), "work/another.lisp": ""})
    editor.dock(state="OK", rows=[], title="GDLisp")


def test_importers_of_a_broken_module_are_folded_under_its_error(editor):
    importers = {f"work/{name}.lisp": '(use "res://work/base.lisp")' for name in "ab"}
    editor.write({"work/base.lisp": "(defn f () (missing))", **importers})
    dock = editor.dock(lambda dock: dock["rows"][-1:] == ["    Holds up 2 modules: work/a.lisp, work/b.lisp"])
    assert [row for row in dock["rows"] if not row.startswith(" ")] == ["work/base.lisp"]
    assert dock["title"] == "GDLisp (1)"


def test_a_click_goes_to_the_external_editor_if_one_is_set(editor, tmp_path):
    program = write_program(tmp_path / "their editor", 'printf "%s\\n" "$@" >"$0.new"; mv "$0.new" "$0.log"')
    editor.call("set_setting", "text_editor/external/exec_path", program)
    editor.call("set_setting", "text_editor/external/exec_flags", '{project} --goto "{file}:{line}:{col}"')
    editor.call("set_setting", USE_EXTERNAL_EDITOR, True)
    editor.write({"work/outside.lisp": BROKEN})
    editor.click("Line 4")
    log = tmp_path / "their editor.log"
    eventually(log.exists)
    assert log.read_text().splitlines() == [str(editor.project), "--goto", f"{editor.project}/work/outside.lisp:4:4"]


def test_a_changed_script_is_reloaded_also_in_its_tab(editor):
    editor.call("set_setting", OPEN_LISP, False)
    assert editor.call("constant", "res://main.gd", "EDITION") == 1
    editor.call("open_script", "res://main.gd", 1)
    editor.write({"main.lisp": MAIN.replace("EDITION 1", "EDITION 2").replace("first", "later")})
    eventually(lambda: editor.call("constant", "res://main.gd", "EDITION"), lambda edition: edition == 2)
    assert editor.call("tab")["text"] == (editor.project / "main.gd").read_text()


def test_global_classes_come_and_go(editor):
    def names():
        return [entry["class"] for entry in editor.call("global_classes")]

    for name in ("Sword", "Axe"):
        editor.write({"work/weapon.lisp": f"(defclass {name} (Resource) main global)"})
        eventually(names, lambda found, name=name: found == [name])
    editor.write({"work/shield.lisp": "(defclass Shield (Resource) main global)"})
    (editor.project / "work/weapon.lisp").unlink()
    eventually(names, lambda found: found == ["Shield"])
    shutil.rmtree(editor.project / "work")
    eventually(names, lambda found: found == [])


@only_godot_4
def test_a_moved_script_keeps_its_uid(editor):
    def uid_leads_to(path):
        eventually(lambda: editor.call("path_of_uid", uid), lambda found: found == path)

    editor.write({"work/old.lisp": "(defclass Moved (Node) main global)"})
    uid_file = editor.project / "work/old.gd.uid"
    uid = eventually(lambda: uid_file.exists() and uid_file.read_text().strip())
    (editor.project / "work/old.lisp").rename(editor.project / "work/new.lisp")
    uid_leads_to("res://work/new.gd")
    (editor.project / "work/deep").mkdir()
    (editor.project / "work/new.lisp").rename(editor.project / "work/deep/new.lisp")
    uid_leads_to("res://work/deep/new.gd")
    eventually(lambda: editor.call("global_classes"), lambda found: found and "deep" in found[0]["path"])


def test_new_and_deleted_folders_show_in_the_file_system(editor):
    def types():
        return [editor.call("type_of_file", f"res://work/deep/new.{extension}") for extension in ("gd", "lisp")]

    editor.write({"work/deep/new.lisp": "(defconst A 1)"})
    eventually(types, lambda found: found == ["GDScript", "TextFile" if editor.major == 4 else ""])
    shutil.rmtree(editor.project / "work/deep")
    eventually(types, lambda found: found == ["", ""])


def test_it_goes_from_a_generated_line_to_its_source(editor):
    editor.call("set_setting", OPEN_LISP, False)
    lines = (editor.project / "main.gd").read_text().splitlines()
    editor.call("open_script", "res://main.gd", next(n for n, line in enumerate(lines, 1) if "the game says" in line))
    eventually(lambda: editor.call("tab"), lambda tab: "the game says" in tab["text"].splitlines()[tab["line"] - 1])
    assert editor.call("choose_tool", "Go to Lisp Source")
    eventually(lambda: editor.call("tab"), lambda tab: (tab["text"], tab["line"]) == (MAIN, 10))

    editor.call("press", "Source")
    assert editor.dock(is_shown=True)["notice"] == "Put the caret in a generated .gd file to go to its Lisp source."


@only_godot_4
def test_lisp_is_highlighted(editor):
    editor.write({"work/colors.lisp": '(defn f ()\n  (if 12 "a ; (if\nstill" (jmup))) ; "note\n'})
    editor.click("Line 3")
    eventually(lambda: editor.call("tab"), lambda tab: "still" in tab["text"])
    places = {
        "keyword": (1, 2),
        "control_flow_keyword": (2, 4),
        "number": (2, 7),
        "string": (3, 1),
        "function": (3, 9),
        "comment": (3, 20),
    }
    for kind, place in places.items():
        assert editor.call("has_color", *place, kind), kind


def test_play_builds_first_and_leaves_open_lisp_as_it_is(editor):
    editor.write({"work/open.lisp": "(defn f ()\n        (g))\n"})
    editor.click("Line 2")
    editor.stop_watcher()
    (editor.project / "work/open.lisp").write_text("(defn f ()\n        1)\n")
    editor.write({"main.lisp": MAIN.replace("first", "just saved")})
    assert editor.call("play")
    eventually(editor.output, lambda output: "the game says just saved" in output)
    assert (editor.project / "work/open.lisp").read_text() == "(defn f ()\n        1)\n"


def test_play_is_refused_while_there_are_errors_unless_the_setting_is_off(editor):
    editor.write({"work/hero.lisp": BROKEN})
    assert not editor.call("play")
    editor.dock(state="Failed", is_shown=True, notice="The game did not start, because the build failed.")
    editor.call("set_setting", REQUIRE_CLEAN_BUILD, False)
    assert editor.call("play")


def test_a_refusal_of_play_is_shown_until_a_build_succeeds(editor):
    editor.write({"work/hero.lisp": BROKEN})
    assert not editor.call("play")
    editor.write({"work/other.lisp": "(defn f () (g))\n"})
    assert "did not start" in editor.dock(state="Failed", title="GDLisp (2)")["notice"]
    editor.write({"work/hero.lisp": "", "work/other.lisp": ""})
    editor.dock(state="OK", notice="")


def test_a_running_game_picks_up_a_change(editor):
    editor.write({"main.lisp": MAIN.replace("first", "before")})
    assert editor.call("play")
    eventually(editor.output, lambda output: "the game says before" in output)
    editor.write({"main.lisp": MAIN.replace("first", "while it runs")})
    eventually(editor.output, lambda output: "the game says while it runs" in output)


def test_foreign_files_can_be_adopted(editor):
    editor.write({"work/old.gd": "extends Node\n", "work/old.lisp": "(defconst A 1)"})
    assert "Adopt" in editor.dock(lambda dock: "Adopt" in dock["buttons"], state="Failed")["notice"]
    editor.call("press", "Adopt")
    editor.dock(state="OK", buttons=["Source", "Rebuild", "Stop"], notice="")
    assert (editor.project / "work/old.gd.bak").read_text() == "extends Node\n"


def test_stop_ends_the_watcher_and_rebuild_works_without_one(editor):
    editor.stop_watcher()
    assert editor.watchers() == []
    assert editor.dock()["summary"].endswith("It may be out of date.")
    editor.write({"work/extra.lisp": ""})
    editor.call("press", "Rebuild")
    editor.dock(lambda dock: "2 of 2 modules" in dock["summary"], state="Not running")


def test_a_watcher_that_is_killed_is_not_shown_as_ok(editor):
    editor.watchers()[0].kill()
    dock = editor.dock(lambda dock: "ended unexpectedly" in dock["notice"], state="Not running")
    assert "Start" in dock["buttons"]
    assert json.loads((editor.project / ".gdlisp/status.json").read_text())["state"] == "ok"


def test_a_watcher_that_cannot_start_gives_its_reason(editor):
    editor.stop_watcher()
    config = editor.project / "gdlisp.toml"
    config.write_text("pol = true\n")
    editor.call("press", "Start")
    editor.dock(lambda dock: "there is no setting `pol`" in dock["notice"], state="Not running")
    config.write_text("")


def test_a_missing_command_is_explained(editor, tmp_path):
    editor.stop_watcher()
    editor.call("set_setting", COMMAND, str(tmp_path / "nothing"))
    editor.call("press", "Start")
    notice = editor.dock(state="Not running")["notice"]
    assert notice == f"There is no program at {tmp_path}/nothing. Correct Editor Settings > Gdlisp > Watcher > Command."


def test_a_status_file_that_cannot_be_used_gets_a_message(editor):
    editor.stop_watcher()
    whole = json.dumps(failed_status([{"message": "whole"}])).encode()
    damaged = [b"", whole[:40], b"\xff\xfe\0", b"[]", b"null", failed_status(5), {**failed_status([]), "state": 1}]
    for content, words in [*((each, "is damaged") for each in damaged), ({"protocol": 2}, "newer than this plugin")]:
        editor.write_status(whole)
        editor.dock(lambda dock: dock["rows"], notice="")
        editor.write_status(content)
        assert words in editor.dock(rows=[])["notice"], content
    shutil.rmtree(editor.project / ".gdlisp")
    editor.dock(notice="This project has not been built yet.")


def test_fields_of_the_wrong_type_do_no_harm(editor):
    editor.stop_watcher()
    odd = [7, {"file": 3, "line": "x", "message": "odd", "notes": [None, {"file": []}]}]
    editor.write_status({**failed_status(odd), "pid": "x", "changed": {"a": None}, "compiled": [1, None]})
    editor.click("Line 1: odd")


def test_a_thousand_errors_are_all_listed_as_plain_text(editor):
    editor.stop_watcher()
    note = {"message": "in this macro", "file": "res://lib.lisp", "line": 9}
    errors = [
        {"file": f"res://{n // 10}.lisp", "line": n + 1, "message": "[b]%s ü", "notes": [note]} for n in range(1000)
    ]
    editor.write_status(failed_status([{"file": "res://w.lisp", "severity": "warning", "message": "hm"}, *errors]))
    dock = editor.dock(title="GDLisp (1001)")
    assert dock["summary"].startswith("1000 errors. 1 warning.")
    assert dock["rows"][:3] == ["0.lisp (10)", "  Line 1: [b]%s ü", "    lib.lisp:9: in this macro"]
    assert dock["rows"][2100:] == ["w.lisp", "  Line 1: hm"]

    editor.call("unfold", 70)
    editor.write_status(failed_status(errors))
    editor.dock(title="GDLisp (1000)")
    assert editor.call("open_files") == [f"{number}.lisp (10)" for number in (0, 1, 2, 3, 4, 70)]


def test_disabling_the_plugin_undoes_all_that_it_added(editor):
    watcher = editor.watchers()[0]
    editor.call("enable", False)
    try:
        assert not psutil.pid_exists(watcher.pid)
        assert editor.call("nodes_of_plugin") == []
        assert not editor.call("choose_tool", "Go to Lisp Source")
        assert [editor.call("setting", key) for key in (COMMAND, REQUIRE_CLEAN_BUILD)] == [None, None]
        if editor.major == 4:
            assert "lisp" not in editor.call("setting", EXTENSIONS).split(",")
        else:
            assert editor.call("setting", "text_editor/indent/convert_indent_on_save")
    finally:
        editor.call("enable", True)
    editor.dock(state="OK")
