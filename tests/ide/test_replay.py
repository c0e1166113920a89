import shutil

from tests.ide.editing import Editor
from tests.ide.replay import replay
from tests.support.godot import REPOSITORY


def test_typing_the_sample_game_gets_answers_and_no_exception(tmp_path):
    editor = Editor(shutil.copytree(REPOSITORY / "project_template", tmp_path / "game"), {})
    editor.checker.stop()
    for name, step in (("player.lisp", 3), ("macros.lisp", 5)):
        answers = list(replay(editor, name, range(0, len(editor.box.read(name)), step)))
        completions, hovers = map(sum, zip(*answers, strict=True))
        assert completions > len(answers) / 5
        assert hovers > len(answers) / 30
