"""A day in Godot 4's editor, in one sitting: no edit is lost, and no scene breaks. The tests build on each other."""

import subprocess

import pytest

from tests.editor.remote import eventually
from tests.editor.sitting import assert_whole, sample_in_window
from tests.editor.window import NODES, RIGHT


@pytest.fixture(scope="module")
def window(tmp_path_factory):
    with sample_in_window(tmp_path_factory.mktemp("day")) as window:
        yield window


def wait_for_text(window, name, text):
    eventually(lambda: (window.project / name).exists() and window.read(name), lambda found: found and text in found)


def toggle_help(window):
    """An edit of the scene, which is not saved."""
    was_visible = window.call("node_value", "Hud/Help", "visible")
    window.click_at(window.place("row", NODES, "Help", "Toggle Visibility"))
    eventually(lambda: window.call("node_value", "Hud/Help", "visible") != was_visible)


def save_scene(window):
    before = window.read("game.tscn")
    window.keys("ctrl+shift+alt+s")
    eventually(lambda: window.read("game.tscn") != before)


def test_a_file_has_one_tab_whatever_opens_it(window):
    good = window.read("player.lisp")
    window.write({"player.lisp": good.replace("(thing:vanish)", "(thing:vanish nope)").replace("(clamp ", "(clmap ")})
    window.dock(state="Failed", title="GDLisp (2)")
    window.press("GDLisp")
    first, second = (row.strip() for row in window.dock()["rows"] if "Line " in row)
    window.click_row("", first)
    window.tab(path="player.lisp", is_shown=True)
    window.replace("clmap", "clamp")
    window.click_row("", second)
    window.tab(lambda tab: "nope" in tab["text"].splitlines()[tab["line"] - 1])
    window.replace(" nope", "")

    window.keys("ctrl+shift+f")
    window.fill("defsignal crashed")
    window.click_row("FindInFilesPanel", str(window.position_of("defsignal crashed")[0]))
    window.tab(lambda tab: "defsignal crashed" in tab["text"].splitlines()[tab["line"] - 1], is_saved=False)
    window.open_file("player.lisp")
    assert [(tab["path"], tab["text"]) for tab in window.tabs()] == [("player.lisp", good)]
    window.keys("ctrl+alt+s")
    assert_whole(window)
    assert window.read("player.lisp") == good


def test_a_renamed_source_is_followed_by_scenes_and_its_unsaved_tab(window):
    window.open_file("rock.tscn")
    window.open_file("game.tscn")
    window.open_file("falling.lisp")
    window.replace("Anything", "Whatever")
    edited = window.read("falling.lisp").replace("Anything", "Whatever")
    window.rename("falling.lisp", "thing.lisp")
    wait_for_text(window, "star.tscn", "res://thing.gd")
    assert_whole(window, {"thing.lisp": edited})

    window.open_file("rock.tscn")
    assert window.call("script_of", ".") == "res://thing.gd"
    window.keys("ctrl+s")
    wait_for_text(window, "rock.tscn", f'uid="{window.read("thing.gd.uid").strip()}" path="res://thing.gd"')
    window.open_file("game.tscn")
    assert_whole(window)
    assert window.read("thing.lisp") == edited


def test_imports_follow_also_in_an_unsaved_tab_whose_edit_can_still_be_undone(window):
    window.open_file("hud.lisp")
    window.replace("The score", "The points")
    edited = window.read("hud.lisp").replace("The score", "The points").replace("//macros", "//things/macros")
    window.drag(["macros.lisp"], "things/")
    wait_for_text(window, "player.lisp", "res://things/macros.lisp")
    assert_whole(window, {"hud.lisp": edited})
    window.click_text("The points")
    window.keys("ctrl+z")
    window.tab(lambda tab: "The points" in tab["text"] and "res://macros.lisp" in tab["text"])
    window.keys("ctrl+shift+z", "ctrl+alt+s")
    assert_whole(window)
    assert window.read("hud.lisp") == edited


def test_a_source_and_its_script_are_dragged_together(window):
    uid = window.read("player.gd.uid")
    window.drag(["player.gd", "player.lisp"], "things/")
    wait_for_text(window, "game.tscn", "res://things/player.gd")
    assert_whole(window)
    assert window.read("things/player.gd.uid") == uid


def test_a_script_that_is_dragged_alone_takes_its_source_along(window):
    uid = window.read("game.gd.uid")
    window.drag(["game.gd"], "things/")
    wait_for_text(window, "things/game.gd", "res://things/game.lisp")
    assert_whole(window)
    assert (window.read("things/game.gd.uid"), window.call("script_of", ".")) == (uid, "res://things/game.gd")


def test_a_deleted_script_comes_back_and_the_scene_stays_linked_to_it(window):
    uid = window.read("hud.gd.uid")
    window.delete("hud.gd")
    window.dock(notice="hud.gd is generated, so it is back. To be rid of it, delete hud.lisp.")
    toggle_help(window)
    save_scene(window)
    assert f'uid="{uid.strip()}" path="res://hud.gd"' in window.read("game.tscn")
    window.write({"hud.lisp": window.read("hud.lisp").replace(" main\n", " main\n  (defvar mood 7 (export int))\n")})
    eventually(lambda: window.call("node_value", "Hud", "mood"), lambda mood: mood == 7)
    assert_whole(window)


def test_a_renamed_folder_and_a_renamed_scene_are_followed_by_imports(window):
    window.rename("things/", "cast")
    wait_for_text(window, "hud.lisp", "res://cast/macros.lisp")
    assert_whole(window)
    window.rename("star.tscn", "comet.tscn")
    wait_for_text(window, "cast/game.lisp", "res://comet.tscn")
    assert_whole(window)


def test_an_autoload_and_an_unsaved_scene_follow_a_rename(window):
    window.write({"records.lisp": "(defclass Records (Node) main)\n"})
    eventually((window.project / "records.gd.uid").exists)
    window.call("set_autoload", "Records", "res://records.gd")
    toggle_help(window)
    window.rename("records.lisp", "best.lisp")
    wait_for_text(window, "project.godot", "res://best.gd")
    window.rename("hud.lisp", "display.lisp")
    wait_for_text(window, "game.tscn", "res://display.gd")
    assert_whole(window)
    assert window.call("node_value", "Hud/Help", "visible") and "visible = false\nmodulate" in window.read("game.tscn")
    assert window.call("project_setting", "autoload/Records") == "*res://best.gd"
    save_scene(window)
    assert_whole(window)


def test_a_global_class_is_renamed_without_an_error(window):
    window.write({"display.lisp": window.read("display.lisp").replace(") main", ") main global")})
    wait_for_text(window, "display.gd", "class_name Hud")
    assert_whole(window)
    for old, new in (("display", "panel"), ("panel", "display")):
        window.rename(f"{old}.lisp", f"{new}.lisp")
        wait_for_text(window, "game.tscn", f"res://{new}.gd")
        assert_whole(window)


@pytest.mark.parametrize(
    ("old", "new", "endings"), [("display", "hud", ["lisp"]), ("hud", "cast/hud", ["lisp", "gd", "gd.uid"])]
)
def test_open_tabs_and_scenes_follow_a_move_through_git(window, old, new, endings):
    def git(*arguments):
        subprocess.run(["git", *arguments], cwd=window.project, check=True, capture_output=True)

    window.open_file(f"{old}.lisp")
    git("init")
    git("add", ".")
    if len(endings) > 1:
        git("mv", *(f"{old}.{ending}" for ending in endings), "cast")
    else:
        git("mv", f"{old}.lisp", f"{new}.lisp")
    window.tab(path=f"{new}.lisp")
    eventually(lambda: window.call("script_of", "Hud"), lambda path: path == f"res://{new}.gd")
    toggle_help(window)
    save_scene(window)
    assert_whole(window)


def test_a_duplicate_is_a_module_of_its_own_and_a_deleted_source_leaves_nothing(window):
    window.file_menu("thing.lisp", "Duplicate...")
    window.fill("other.lisp")
    wait_for_text(window, "other.gd.uid", "uid://")
    assert_whole(window)
    assert window.read("other.gd.uid") != window.read("thing.gd.uid")
    window.open_file("other.lisp")
    window.delete("other.lisp")
    eventually(lambda: not (window.project / "other.lisp").exists())
    assert_whole(window)


def test_a_warning_names_the_scene_for_as_long_as_its_script_is_deleted(window):
    text = window.read("cast/hud.lisp")
    window.delete("cast/hud.lisp")
    window.dock(lambda dock: "game.tscn" in "".join(dock["rows"]))
    assert not list(window.project.glob("cast/hud.*"))
    toggle_help(window)
    save_scene(window)
    assert "res://cast/hud.gd" in window.read("game.tscn")
    window.write({"cast/hud.lisp": text})
    wait_for_text(window, "cast/hud.gd.uid", "uid://")
    assert_whole(window)


def test_the_connect_dialog_adds_the_method_to_the_lisp(window):
    window.open_file("cast/game.lisp")
    window.replace("The rules", "Our rules")
    window.click_row(NODES, "Player")
    window.press("Signals")
    window.click_row("ConnectionsDock", "body_entered(", times=2)
    window.press("Connect")
    tab = window.tab(lambda tab: "(defn _on-player-body-entered ((body Node2D))" in tab["text"], is_shown=True)
    assert "Our rules" in tab["text"]
    window.tab(path="cast/game.lisp", line=len(tab["text"].splitlines()))
    save_scene(window)
    assert 'method="_on_player_body_entered"' in window.read("game.tscn")
    assert_whole(window)
    assert "func _on_player_body_entered(" in window.read("cast/game.gd")


def test_a_breakpoint_in_a_script_stays_with_its_code(window):
    def lines_with_breakpoints():
        lines = window.read("thing.gd").splitlines()
        places = [place for place in window.call("breakpoints") if place.startswith("res://thing.gd:")]
        return [lines[int(place.rpartition(":")[2]) - 1].strip() for place in places]

    def add_field(name):
        window.write({"thing.lisp": window.read("thing.lisp").replace(" main\n", f" main\n  (defvar {name} 1)\n")})
        wait_for_text(window, "thing.gd", name)

    window.open_file("thing.lisp")
    window.click_text("@set-deferred", RIGHT)
    window.choose("Show Generated GDScript")
    window.tab(path="thing.gd", is_shown=True)
    window.toggle_breakpoint("set_deferred")
    (line,) = eventually(lines_with_breakpoints)
    add_field("first")
    window.tab(lambda tab: "first" in tab["text"], path="thing.gd")
    window.refocus()
    assert lines_with_breakpoints() == [line]

    window.open_file("thing.lisp")
    eventually(window.tabs, lambda tabs: all(tab["path"] != "thing.gd" for tab in tabs))
    add_field("second")
    eventually(lines_with_breakpoints, lambda lines: lines == [line])
    assert_whole(window)


def test_every_change_that_is_saved_while_the_game_is_stopped_arrives(window):
    def printing(name, word):
        return f'(defclass {name} (Node) main\n  (defn _process (_delta)\n    (print "{name} " "{word}")))\n'

    window.write({"best.lisp": printing("Records", "old"), "late.lisp": printing("Late", "old")})
    wait_for_text(window, "late.gd.uid", "uid://")
    window.call("set_autoload", "Late", "res://late.gd")
    window.open_file("late.lisp")
    window.toggle_breakpoint("(print")
    window.keys("F5")
    window.tab(path="late.lisp", stopped_at=[3])
    window.toggle_breakpoint("(print")
    for file in ("best", "late"):
        window.open_file(f"{file}.lisp")
        window.replace("old", "new")
        window.keys("ctrl+alt+s")
        eventually(lambda file=file: '"new"' in window.call("loaded_text", f"res://{file}.gd"))
    window.keys("F12")
    eventually(window.output, lambda output: "Records new" in output and "Late new" in output)
    window.keys("F8")
    eventually(lambda: not window.call("is_playing"))
    assert_whole(window)
