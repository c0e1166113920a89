"""Finds and runs the real engines.

`GODOT4` and `GODOT3` name the programs; without them, `scripts/get-godot` provides both.
"""

import os
import shutil
import subprocess
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cache
from pathlib import Path

REPOSITORY = Path(__file__).resolve().parents[2]
MAJORS = (4, 3)
WITHOUT_ENGINES = "GDLISP_TESTS_WITHOUT_ENGINES"
TIMED_OUT = "\n(timed out)"

_SCENES = {
    3: '[gd_scene load_steps=2 format=2]\n[ext_resource path="res://{script}" type="Script" id=1]\n'
    '[node name="{name}" type="Node"]\nscript = ExtResource( 1 )\n',
    4: '[gd_scene load_steps=2 format=3]\n[ext_resource type="Script" path="res://{script}" id="1"]\n'
    '[node name="{name}" type="Node"]\nscript = ExtResource("1")\n',
}


class MissingProgramError(Exception):
    pass


@cache
def _unpacked_engines() -> Path:
    result = subprocess.run([REPOSITORY / "scripts/get-godot"], stdout=subprocess.PIPE, text=True)
    if result.returncode != 0:
        raise MissingProgramError("Godot could not be installed. Set GODOT4 and GODOT3 to the two programs.")
    return Path(result.stdout.strip())


def engine_program(major: int) -> str:
    if WITHOUT_ENGINES in os.environ:
        raise MissingProgramError("it needs Godot")
    return os.environ.get(f"GODOT{major}") or str(_unpacked_engines() / ("godot4" if major == 4 else "godot3-server"))


def release_template() -> str:
    """Godot 4's export template for Linux. It takes no `--path`: it runs the project or pack that lies beside it."""
    beside = Path(engine_program(4)).with_name("godot4-release")
    return os.environ.get("GODOT4_RELEASE") or str(beside if beside.exists() else _unpacked_engines() / beside.name)


def headless_command(major: int) -> list[str]:
    return [engine_program(major), "--headless" if major == 4 else "--no-window"]


def window_command(major: int) -> list[str]:
    """Needs a display, such as that of `virtual_display`. A server build of Godot 3 has this program beside it."""
    driver = ["--rendering-driver", "opengl3"] if major == 4 else ["--video-driver", "GLES2"]
    return [engine_program(major).removesuffix("-server"), "--audio-driver", "Dummy", *driver]


def run(command: Sequence[str | Path], folder: Path, seconds: float = 60, env: Mapping[str, str] | None = None) -> str:
    """All that a command prints on both streams, ending in `TIMED_OUT` if it had to be stopped."""
    try:
        output = subprocess.run(
            command,
            cwd=folder,
            env={**os.environ, **(env or {})},
            timeout=seconds,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
        ).stdout
    except subprocess.TimeoutExpired as expired:
        output = (expired.stdout or b"") + TIMED_OUT.encode()
    return output.decode("utf-8", "replace").replace("\r\n", "\n")


def private_home(folder: Path) -> dict[str, str]:
    """The environment that keeps an engine's settings, caches and logs in `folder`, away from the user's own."""
    return {f"XDG_{kind}_HOME": str(folder / kind.lower()) for kind in ("CONFIG", "DATA", "CACHE")}


def run_godot(
    major: int, project: Path, *arguments: str, seconds: float = 60, env: Mapping[str, str] | None = None
) -> str:
    """Runs a project headless. A script error does not change the exit code, so the output is all there is."""
    with tempfile.TemporaryDirectory() as home:
        command = [*headless_command(major), "--path", ".", *arguments]
        return run(command, project, seconds, {**private_home(Path(home)), **(env or {})})


def run_script(major: int, project: Path, source: str, seconds: float = 60) -> str:
    """What the `main()` of a GDScript prints in a project, which is made if it is missing.

    `source` holds declarations only: it becomes part of a script that extends SceneTree.
    """
    if not (project / "project.godot").exists():
        write_project(project, major)
    start = 'extends SceneTree\nfunc _initialize():\n\tprint("@@start")\n\tmain()\n\tprint("@@end")\n\tquit()\n'
    (project / "run_script.gd").write_text(start + source, encoding="utf-8")
    output = run_godot(major, project, "--script", "run_script.gd", seconds=seconds)
    return output.split("@@start\n", 1)[-1].rsplit("@@end\n", 1)[0]


@contextmanager
def virtual_display(size: str = "1280x800") -> Iterator[dict[str, str]]:
    """Starts an X server of our own, and gives the environment that uses it."""
    if not shutil.which("Xvfb"):
        raise MissingProgramError("A window needs a display. Install Xvfb (the package xvfb).")
    command = ["Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-r", "-screen", "0", f"{size}x24"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
        try:
            assert server.stdout is not None
            number = server.stdout.readline().strip()
            if not number:
                raise MissingProgramError("Xvfb did not start.")
            yield {"DISPLAY": f":{number}"}
        finally:
            server.terminate()


def scene_text(major: int, script: str, name: str = "Main") -> str:
    """A scene of one Node with the script at `res://<script>`."""
    return _SCENES[major].format(script=script, name=name)


def write_project(folder: Path, major: int, main_script: str | None = None) -> None:
    """Writes `project.godot` and, for a `main_script` such as "main.gd", a main scene beside it that runs it."""
    folder.mkdir(parents=True, exist_ok=True)
    settings = f"config_version={major + 1}\n"
    if main_script:
        scene = main_script.removesuffix(".gd") + ".tscn"
        settings += f'\n[application]\n\nrun/main_scene="res://{scene}"\n'
        (folder / scene).parent.mkdir(parents=True, exist_ok=True)
        (folder / scene).write_text(scene_text(major, main_script), encoding="utf-8")
    (folder / "project.godot").write_text(settings, encoding="utf-8")


def write_files(folder: Path, files: Mapping[str, str]) -> None:
    for name, text in files.items():
        path = folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(text.encode())
