"""The command in a real terminal."""

import os
import pty
import re
import select
import subprocess
from contextlib import contextmanager, suppress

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
