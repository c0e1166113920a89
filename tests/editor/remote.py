"""Opens a project in a real editor, and works it from outside through the plugin in probe/."""

import json
import os
import re
import socket
import subprocess
import time
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

import psutil

from gdlisp_watch.sync.files.disk import write_whole
from gdlisp_watch.sync.setup.plugin_list import with_plugin_enabled
from tests.support.cases import gdlisp_command
from tests.support.godot import headless_command, private_home, write_files

PROBE = Path(__file__).parent / "probe"
PATIENCE_SECONDS = float(os.environ.get("PATIENCE_SECONDS", 60))
_PROBE_PARTS = {4: ("godot4.gd", "window.gd", "editing.gd", "shared.gd"), 3: ("godot3.gd", "shared.gd")}
_PROBE_CONFIG = '[plugin]\nname="Probe"\ndescription=""\nauthor=""\nversion=""\nscript="probe.gd"\n'


def eventually(look, holds=bool):
    """The first result of `look` that `holds` accepts."""
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not holds(seen := look()):
        assert time.monotonic() < deadline, f"gave up waiting, at {seen!r}"
        time.sleep(0.01)
    return seen


def gdlisp(*arguments):
    return subprocess.run([gdlisp_command(), *arguments], capture_output=True, text=True)


def environment(home):
    """Finds `gdlisp` on PATH, and keeps away from the user's own settings."""
    path = os.pathsep.join([os.path.dirname(gdlisp_command()), os.environ["PATH"]])
    return {**private_home(home), "PATH": path}


class Editor:
    def __init__(self, major, project, process, folder):
        self.major, self.project, self.process, self._folder = major, project, process, folder
        self._calls = 0

    def call(self, method, *arguments):
        """Calls a function of the probe."""
        request, reply = (self._folder / f"{self._calls}.{kind}" for kind in ("request", "reply"))
        self._calls += 1
        request.with_suffix(".new").write_text(json.dumps([method, arguments]))
        request.with_suffix(".new").rename(request)

        def answer():
            has_ended = self.process.poll() is not None
            text = reply.read_text(encoding="utf-8") if reply.exists() else ""
            assert text or not has_ended, f"the editor has ended:\n{self.output()}"
            return text

        return json.loads(eventually(answer, lambda text: text.endswith("\n")))[0]

    def dock(self, holds=lambda dock: True, **expected):
        """What the dock shows, once that is what is expected."""
        return eventually(lambda: self.call("dock"), lambda dock: expected.items() <= dock.items() and holds(dock))

    def write(self, files):
        write_files(self.project, files)

    def read(self, name):
        return (self.project / name).read_text(encoding="utf-8")

    def write_status(self, content):
        data = content if isinstance(content, bytes) else json.dumps(content).encode()
        write_whole(str(self.project / ".gdlisp/status.json"), data)

    def stop_watcher(self):
        self.call("press", "Stop")
        self.dock(state="Not running")

    def click(self, text):
        """Opens the dock, and clicks the first row with this text."""
        self.call("show_dock", True)
        rows = self.dock(lambda dock: any(text in row for row in dock["rows"]), is_shown=True)["rows"]
        self.call("click", next(number for number, row in enumerate(rows) if text in row))

    def watchers(self):
        """The watchers that the editor has started."""
        found = []
        for child in psutil.Process(self.process.pid).children():
            with suppress(psutil.Error):
                found += [child] if "watch" in child.cmdline() else []
        return found

    def output(self):
        return (self._folder / "output").read_text(encoding="utf-8", errors="replace")

    def script_errors(self):
        """Errors that a script made, or that the engine traces back to the plugin."""
        messages = re.findall(r"^(?:SCRIPT |USER )?(?:ERROR|WARNING).*\n(?:\s+.*\n)*", self.output(), re.MULTILINE)
        return [message for message in messages if message.startswith("SCRIPT") or "addons/gdlisp" in message]


@contextmanager
def open_editor(major, project, folder, command=None, env=None):
    """`folder` takes the editor's settings and output. Without a `command`, the editor is headless."""
    _install_probe(major, project)
    folder.mkdir(exist_ok=True)
    with open(folder / "output", "wb") as output:
        process = subprocess.Popen(
            [*(command or headless_command(major)), "--editor", "--path", project, *_own_ports(major)],
            env={**os.environ, **environment(folder), "PROBE_MAILBOX": str(folder), **(env or {})},
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=output,
        )
    try:
        yield Editor(major, project, process, folder)
    finally:
        if process.poll() is None:
            for each in [*psutil.Process(process.pid).children(recursive=True), process]:
                with suppress(psutil.Error):
                    each.kill()
        process.wait()


def _install_probe(major, project):
    source = "".join((PROBE / name).read_text() for name in _PROBE_PARTS[major])
    write_files(project, {"addons/probe/probe.gd": source, "addons/probe/plugin.cfg": _PROBE_CONFIG})
    settings = project / "project.godot"
    settings.write_text(with_plugin_enabled(settings.read_text(), "probe", major))


def _own_ports(major):
    """Another editor on this machine may hold the usual ones."""
    with ExitStack() as stack:
        servers = [stack.enter_context(socket.create_server(("127.0.0.1", 0))) for _ in range(3)]
        language, debugger, adapter = (str(server.getsockname()[1]) for server in servers)
    if major == 3:
        return ["--lsp-port", language, "--debug-server", f"127.0.0.1:{debugger}"]
    return ["--lsp-port", language, "--debug-server", f"tcp://127.0.0.1:{debugger}", "--dap-port", adapter]
