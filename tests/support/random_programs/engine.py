"""Runs many programs in one Godot, and tells apart what each printed, and which of them spoil the exit."""

import json
import os
import subprocess
from pathlib import Path

from tests.support.godot import headless_command, private_home, write_files, write_project
from tests.support.random_programs.oracle import SHARED

_GLOBAL_CLASSES = {
    4: '[{"base": &"RefCounted", "class": &"Gate", "icon": "", "is_abstract": false, "is_tool": false, '
    '"language": &"GDScript", "path": "res://gate.gd"}]',
    3: '[{"base": "Reference", "class": "Gate", "language": "GDScript", "path": "res://gate.gd"}]',
}


class Engine:
    def __init__(self, major: int, root: Path) -> None:
        self.major = major
        self.root = root
        self._is_exit_clean = False
        write_project(root, major, "driver.gd")
        files = {"driver.gd": (SHARED / "driver.gd").read_text(encoding="utf-8")}
        if major == 4:
            files[".godot/global_script_class_cache.cfg"] = f"list={_GLOBAL_CLASSES[4]}\n"
        else:
            settings = (root / "project.godot").read_text(encoding="utf-8")
            files["project.godot"] = settings.replace("\n", f"\n_global_script_classes={_GLOBAL_CLASSES[3]}\n", 1)
        write_files(root, files)

    def printed(self, folders: list[str]) -> dict[str, str]:
        """With errors, and on Godot 4 with warnings. After a crash or a hang, it starts again at the next program."""
        printed: dict[str, str] = {}
        debugger = ["--debug", "--ignore-error-breaks"] if self.major == 4 else []
        self._is_exit_clean = True
        while waiting := [folder for folder in folders if folder not in printed]:
            parts, ending = self._run(waiting, True, *debugger)
            if parts.pop("end", None) is None:
                parts[list(parts)[-1]] += f"\n{ending}"
            self._is_exit_clean &= not ending
            printed |= parts
        return printed

    def warnings(self, folders: list[str]) -> dict[str, str]:
        """Godot 3 warns only under its debugger, where an error would stop it. So these must be known to load."""
        parts = self._run(folders, False, "--debug")[0] if self.major == 3 and folders else {}
        return {folder: parts[folder] for folder in folders if parts.get(folder)}

    def bad_exits(self, folders: list[str]) -> dict[str, str]:
        """Those after which the engine crashes, leaks or complains as it ends, found by halving."""
        ending = "" if self._is_exit_clean or not folders else self._run(folders, True)[1]
        if not ending or len(folders) == 1:
            return dict.fromkeys(folders if ending else (), ending)
        half = len(folders) // 2
        found = self.bad_exits(folders[:half]) | self.bad_exits(folders[half:])
        return found or {folders[0]: f"error: only with the {len(folders) - 1} after it\n{ending}"}

    def _run(self, folders: list[str], runs: bool, *arguments: str) -> tuple[dict[str, str], str]:
        """What was printed after each mark, and what was wrong with the ending."""
        write_files(self.root, {"plan.gd": f"const FOLDERS = {json.dumps(folders)}\nconst RUNS = {json.dumps(runs)}\n"})
        try:
            done = subprocess.run(
                [*headless_command(self.major), "--path", ".", *arguments],
                cwd=self.root,
                env={**os.environ, **private_home(self.root / ".home")},
                timeout=300 + len(folders),
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
            )
            output, ending = done.stdout, f"error: exit code {done.returncode}\n" if done.returncode else ""
        except subprocess.TimeoutExpired as expired:
            output, ending = expired.stdout or b"", "error: it did not end\n"
        start, *sections = output.decode("utf-8", "replace").replace("\r\n", "\n").split("\n@@")
        if not sections or "ERROR" in start:
            raise RuntimeError(f"Godot did not start the driver:\n{start}")
        parts = {mark: text.strip() for mark, _, text in (section.partition("\n") for section in sections)}
        return parts, ending + parts.get("end", "")
