"""The clients in `editors/`."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

from gdlisp_watch.library.reference import built_in_entries
from tests.support.godot import REPOSITORY, MissingProgramError
from tests.support.sandbox import Sandbox

EDITORS = REPOSITORY / "editors"


def test_a_session_in_neovim(tmp_path):
    if not shutil.which("nvim"):
        raise MissingProgramError("This test needs Neovim.")
    text = '(defclass A (Node) main\r\n(defvar speed 1)\r\n(defn go () "😀" (prnt  @speed)))\r\n'
    box = Sandbox(tmp_path / "mon jeu é", {"src/a.lisp": text})
    scripts = [EDITORS / "neovim/gdlisp.lua", Path(__file__).with_name("neovim_session.lua")]
    command = ["nvim", "--headless", "--clean", "-n", "--cmd", f"luafile {scripts[0]}", "-c", f"luafile {scripts[1]}"]
    path = os.pathsep.join((os.path.dirname(sys.executable), os.environ["PATH"]))
    environment = os.environ | {"PATH": path, "XDG_CACHE_HOME": str(tmp_path), "XDG_STATE_HOME": str(tmp_path)}
    subprocess.run([*command, "src/a.lisp"], cwd=box.root, env=environment, stdin=subprocess.DEVNULL, timeout=300)
    hover = "```gdlisp\ngröße: Int\n```\n\nfield of A"
    assert json.loads(box.read("result.json")) == {"marked": "prnt", "completion": "speed", "hover": hover}
    after = '(defclass A (Node) main\r\n  (defvar größe 1)\r\n  (defn go () "😀" (print @größe)))\r\n'
    assert box.read("src/a.lisp") == after


def test_the_grammar_knows_every_form():
    patterns = json.loads((EDITORS / "vscode/gdlisp.tmLanguage.json").read_text())["patterns"]
    keyword = next(each["match"] for each in patterns if each.get("name") == "keyword.control.gdlisp")
    forms = [name for name, entry in built_in_entries(4).items() if entry.kind == "form"]
    assert [name for name in forms if re.findall(keyword, f"({name} x)") != [name]] == []
    assert not re.search(keyword, "(letter x)")
