import json

import pytest

from gdlisp_watch.sync.setup.plugin_list import with_plugin_enabled
from tests.support.godot import MAJORS, run_script, write_files

OURS = "res://addons/gdlisp/plugin.cfg"
DECOY = '[application]\nconfig/description="a \\"\n[editor_plugins]\nenabled=LIST()\n"\n'
# The text before and after. `«»` marks what is added, and LIST and OURS stand for the array's type and our entry.
EDITS = [
    "«\n[editor_plugins]\n\nenabled=LIST(OURS)\n»",
    "a=1«\n\n[editor_plugins]\n\nenabled=LIST(OURS)\n»",
    "[editor_plugins]«\n\nenabled=LIST(OURS)»\n[physics]\nenabled=true\n",
    "[editor_plugins]\nenabled=LIST(«OURS»)\n",
    "[editor_plugins]\nenabled=LIST(«OURS»  )",
    '[editor_plugins]\r\n\r\nenabled = LIST( "a", "b)"«, OURS» ) ; why\r\n[rendering]\r\n',
    '[editor_plugins]\nenabled=LIST(\n"a"«, OURS» ; OURS )\n)\n',
    '[editor_plugins]\nenabled=["a"«, OURS»]\n',
    '[editor_plugins]\n;enabled=LIST(OURS)\nenabled=LIST("a"«, OURS»)\n',
    '[editor_plugins]\nenabled=LIST(OURS)\n[editor_plugins]\nenabled=LIST("a"«, OURS»)\n',
    DECOY + "«\n[editor_plugins]\n\nenabled=LIST(OURS)\n»",
    '[editor_plugins]\nenabled=LIST("a", OURS, "b")\n',
]


def before_and_after(edit, major):
    text = f"config_version={major + 1}\n{edit}"
    text = text.replace("LIST", "PackedStringArray" if major == 4 else "PoolStringArray")
    text = text.replace("OURS", f'"{OURS}"')
    start, _, rest = text.partition("«")
    added, _, end = rest.partition("»")
    return start + end, start + added + end


@pytest.mark.parametrize("edit", EDITS)
def test_only_the_entry_is_added(edit):
    before, after = before_and_after(edit, 4)
    assert with_plugin_enabled(before, "gdlisp", 4) == after
    assert with_plugin_enabled(after, "gdlisp", 4) == after


def test_the_name_that_godot_3_2_wrote_counts_as_enabled():
    text = '[editor_plugins]\nenabled=PoolStringArray( "gdlisp" )\n'
    assert with_plugin_enabled(text, "gdlisp", 3) == text


@pytest.mark.parametrize("major", MAJORS)
def test_the_engine_finds_the_plugin_in_each_result(tmp_path, major):
    texts = [with_plugin_enabled(before_and_after(edit, major)[0], "gdlisp", major) for edit in EDITS]
    write_files(tmp_path, {f"{number}.cfg": text for number, text in enumerate(texts)})
    source = f"""
func main():
\tfor number in {len(texts)}:
\t\tvar file = ConfigFile.new()
\t\tvar error = file.load("res://%d.cfg" % number)
\t\tprint(error, " ", Array(file.get_value("editor_plugins", "enabled")).count({json.dumps(OURS)}))
"""
    assert run_script(major, tmp_path, source).splitlines() == ["0 1"] * len(texts)
