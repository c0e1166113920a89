"""The REPL in a real terminal."""

import os
import pty
import re
import select
import subprocess
from contextlib import contextmanager, suppress

import pytest

from tests.support.sandbox import command_after
from tests.support.watching import wait_for

UP, TAB, CTRL_C, CTRL_D = "\x1b[A", "\t", "\x03", "\x04"
# Only a process that the terminal controls gets a signal for Ctrl-C.
_TAKE_TERMINAL = """
import fcntl, signal, termios
fcntl.ioctl(0, termios.TIOCSCTTY, 0)
signal.signal(signal.SIGINT, signal.default_int_handler)
"""
_ESCAPE = re.compile(r"\x1b\[[0-9;?]*[A-Za-z]|\r")


class Terminal:
    def __init__(self, descriptor, process):
        self._descriptor, self.process = descriptor, process
        self._shown = b""
        self._seen = 0

    def type(self, keys):
        os.write(self._descriptor, keys.encode())

    def expect(self, *texts):
        """Waits for each text to be shown, after all that was expected before."""
        for text in texts:
            wait_for(lambda text=text: text in self._unseen(), lambda text=text: f"no {text!r} in {self._unseen()!r}")
            self._seen += self._unseen().index(text) + len(text)

    def _unseen(self):
        with suppress(OSError):
            while select.select([self._descriptor], [], [], 0)[0]:
                self._shown += os.read(self._descriptor, 4096)
        return _ESCAPE.sub("", self._shown.decode(errors="replace"))[self._seen :]


@contextmanager
def terminal(home, *arguments, kind="xterm"):
    ours, theirs = pty.openpty()
    settings = os.environ | {"TERM": kind, "XDG_STATE_HOME": str(home), "PROMPT_TOOLKIT_NO_CPR": "1"}
    streams = dict.fromkeys(("stdin", "stdout", "stderr"), theirs)
    command = [*command_after(_TAKE_TERMINAL), *arguments]
    process = subprocess.Popen(command, cwd=home, env=settings, start_new_session=True, **streams)
    os.close(theirs)
    try:
        yield Terminal(ours, process)
    finally:
        process.kill()
        process.wait()
        os.close(ours)


def test_an_input_goes_on_until_its_brackets_close_and_its_names_are_completed(tmp_path):
    with terminal(tmp_path) as screen:
        screen.expect("for Godot 4", "lisp>")
        screen.type("(defn quadruple (n)\r")
        screen.expect("...")
        screen.type("(* n 4))\r(quadr" + TAB)
        screen.expect("quadruple", "uple")
        screen.type(" 111)\r")
        screen.expect("\n444\n", "lisp>")
        screen.type(CTRL_D)
        assert screen.process.wait(60) == 0


@pytest.mark.parametrize("kind", ["xterm", "dumb"])
def test_ctrl_c_stops_a_loop_or_drops_the_input_and_keeps_the_definitions(tmp_path, kind):
    with terminal(tmp_path, "repl", "--dialect", "script", kind=kind) as screen:
        screen.expect("script>")
        screen.type('(def x (* 6 7)) (print "run" "ning") (while true 1)\r')
        screen.expect("running")
        screen.type(CTRL_C)
        screen.expect("interrupted", "script>")
        screen.type("(unfinished")
        screen.expect("d")
        screen.type(CTRL_C)
        screen.expect("script>")
        screen.type("(nope)\r")
        screen.expect("there is no variable `nope`", "script>")
        screen.type("(+ x\r1)\r")
        screen.expect("43\n", "script>")
        screen.type("(quit)\r")
        assert screen.process.wait(60) == 0


def test_history_lasts_from_one_run_to_the_next(tmp_path):
    with terminal(tmp_path) as screen:
        screen.expect("lisp>")
        screen.type("(* 111 3)\r")
        screen.expect("\n333\n")
    with terminal(tmp_path) as screen:
        screen.expect("lisp>")
        screen.type(UP)
        screen.expect("111")
        screen.type("\r")
        screen.expect("\n333\n")
