"""`gdlisp run`: the game's output, its exit code, and its lifetime."""

import os
import signal
import socket

import psutil
import pytest

from tests.live.playing import make_game, playing, run_arguments
from tests.support.godot import MAJORS
from tests.support.watching import wait_for, watching

FAILING = """\
(defn seventh (items)
  (elt items 7))

(defclass Main (Node) main
  (defvar frames 0)
  (defn _process (_delta)
    (update @frames (+ 1))
    (when (= @frames 5)
      (print "still here")
      ((@get-tree):quit 7))
    (seventh [])))
"""
TALKING = """\
(defclass Main (Node) main
  (defvar told "")
  (defn _process (_delta)
    (let ((word "first"))
      (unless (= @told word)
        (set @told word)
        (print "it says " word)))))
"""


def game_process(play):
    return next(each for each in psutil.Process(play.process.pid).children() if "--remote-debug" in each.cmdline())


def have_ended(processes):
    return all(not each.is_running() or each.status() == psutil.STATUS_ZOMBIE for each in processes)


@pytest.mark.parametrize("major", MAJORS)
def test_an_error_is_located_once_and_the_game_goes_on_to_its_own_exit_code(tmp_path, major):
    result = make_game(tmp_path, {"main.lisp": FAILING}, major).run_apart(*run_arguments(major=major))
    assert (result.code, "still here" in result.out) == (7, True)
    assert result.err.count("main.lisp:2:3: error: Invalid") == result.err.count(" 2 |   (elt items 7))") == 1
    assert "that error came 4 more times" in result.err
    assert ("main.lisp:11:5: called from `_process`" in result.err) == (major == 4)


def test_a_project_with_errors_is_not_started(tmp_path):
    result = make_game(tmp_path, {"main.lisp": "(nope)"}).run_apart(*run_arguments())
    assert (result.code, "Godot Engine" in result.out) == (1, False)


def test_it_says_where_it_looked_for_godot(tmp_path):
    bare = {name: value for name, value in os.environ.items() if not name.startswith("GODOT")} | {"PATH": ""}
    result = make_game(tmp_path).run_apart("run", env=bare)
    assert result.code == 2
    assert all(word in result.err for word in ("--godot", "GODOT", "PATH"))


def test_godot_3_has_no_prompt(tmp_path):
    result = make_game(tmp_path, major=3).run("run", "--repl")
    assert (result.code, "`--repl` needs Godot 4" in result.err) == (2, True)


def test_it_follows_a_watcher_that_is_running(tmp_path):
    game = make_game(tmp_path / "game", {"main.lisp": TALKING})
    with watching(game) as watch, playing(game) as play:
        play.expect("it says first")
        game.edit("main.lisp", "first", "second")
        play.expect("it says second")
        assert game.status()["pid"] == watch.process.pid


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_nothing_outlives_it(tmp_path, stop):
    game = make_game(tmp_path / "game", {"main.lisp": TALKING})
    with playing(game) as play:
        play.expect("it says first")
        family = psutil.Process(play.process.pid).children(recursive=True)
        assert game_process(play) in family
        play.process.send_signal(stop)
        play.process.wait(30)
        wait_for(lambda: have_ended(family))


def test_it_ends_with_a_game_that_is_killed(tmp_path):
    with playing(make_game(tmp_path / "game"), "--repl") as play:
        game_process(play).kill()
        assert play.process.wait(30) == 128 + signal.SIGKILL


def test_nobody_listens_once_the_game_has_connected(tmp_path):
    with playing(make_game(tmp_path / "game"), "--repl") as play:
        game = game_process(play)
        sockets = [*game.net_connections(), *psutil.Process(play.process.pid).net_connections()]
        assert {(each.status, each.laddr.ip.removeprefix("::ffff:")) for each in sockets} == {
            (psutil.CONN_ESTABLISHED, "127.0.0.1")
        }
        port = int(game.cmdline()[game.cmdline().index("--remote-debug") + 1].rpartition(":")[2])
        with pytest.raises(ConnectionRefusedError):
            socket.create_connection(("127.0.0.1", port))
