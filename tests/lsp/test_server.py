"""The protocol's side. `tests/ide` has the features' many cases."""

import shutil
from pathlib import Path

import pytest
from lsprotocol import types
from pygls.exceptions import JsonRpcException

from tests.lsp.client import until
from tests.support.sandbox import Sandbox

pytestmark = pytest.mark.asyncio
TEMPLATE = Path(__file__).parents[2] / "project_template"
FORMATTING = types.FormattingOptions(2, True)


def place(where):
    return where.start.line, where.start.character, where.end.line, where.end.character


async def test_each_feature_answers_in_the_sample_game(client, tmp_path):
    box = Sandbox(shutil.copytree(TEMPLATE, tmp_path / "mon jeu é"))
    before, rpc, file = box.files(), client.rpc, box / "new.lisp"
    await client.start(box.root)
    text = '(use "res://macros.lisp" (animate))\n(defclass New (Node2D) main\n  (defvar hp 1)\n  (defn go ()\n    {})'

    at = client.type(file, text.format("(@add-ch‸"))
    await client.diagnostics(file, "unclosed-bracket")
    item = (await rpc.text_document_completion_async(types.CompletionParams(**at))).items[0]
    assert (item.text_edit.new_text, place(item.text_edit.range)) == ("add-child", (4, 6, 4, 12))
    assert (await rpc.completion_item_resolve_async(item)).documentation.value == "method of Node"

    at = client.type(file, text.format("(@add-child ‸"))
    [signature] = (await rpc.text_document_signature_help_async(types.SignatureHelpParams(**at))).signatures
    assert signature.label[slice(*signature.parameters[0].label)] == "(node Node)"
    at = client.type(file, text.format("(@add-‸child self))"))
    assert await rpc.text_document_definition_async(types.DefinitionParams(**at)) is None
    page = await rpc.protocol.send_request_async("gdlisp/helpPage", types.HoverParams(**at))
    assert page.topic == "class_method:Node:add_child"

    at = client.type(file, text.format("(anim‸ate (@rotation 1 2)))"))
    assert "tween-property" in (await rpc.text_document_hover_async(types.HoverParams(**at))).contents.value
    [found] = await rpc.text_document_definition_async(types.DefinitionParams(**at))
    assert found.uri == (box / "macros.lisp").as_uri()
    uses = await rpc.text_document_references_async(types.ReferenceParams(types.ReferenceContext(False), **at))
    assert {use.uri.rpartition("/")[2] for use in uses} >= {"new.lisp", "player.lisp"}

    at = client.type(file, text.format("(prnt @h‸p))"))
    document = at["text_document"]
    [problem] = await client.diagnostics(file, "unknown-function")
    asked = types.CodeActionParams(document, problem.range, types.CodeActionContext([problem]))
    [fix] = await rpc.text_document_code_action_async(asked)
    assert [(edit.new_text, edit.range) for edit in fix.edit.changes[document.uri]] == [("print", problem.range)]
    with pytest.raises(JsonRpcException, match="has an error"):
        await rpc.text_document_rename_async(types.RenameParams(**at, new_name="life"))

    at = client.type(file, text.format("(print @h‸p))"))
    assert place(await rpc.text_document_prepare_rename_async(types.PrepareRenameParams(**at))) == (4, 12, 4, 14)
    renamed = await rpc.text_document_rename_async(types.RenameParams(**at, new_name="life"))
    assert [place(edit.range) for edit in renamed.changes[document.uri]] == [(2, 10, 2, 12), (4, 12, 4, 14)]
    [edit] = await rpc.text_document_formatting_async(types.DocumentFormattingParams(document, FORMATTING))
    assert edit.new_text == "\n"
    typed = types.DocumentOnTypeFormattingParams(**at, ch="\n", options=FORMATTING)
    assert [each.new_text for each in await rpc.text_document_on_type_formatting_async(typed)] == ["    "]
    [symbol] = await rpc.text_document_document_symbol_async(types.DocumentSymbolParams(document))
    assert [each.name for each in symbol.children] == ["hp", "go"]
    folds = await rpc.text_document_folding_range_async(types.FoldingRangeParams(document))
    assert [(fold.start_line, fold.end_line) for fold in folds] == [(1, 4), (3, 4)]
    assert [each.name for each in await rpc.workspace_symbol_async(types.WorkspaceSymbolParams("anima"))] == ["animate"]
    assert box.files() == before
    assert not (box / ".gdlisp").exists()


async def test_diagnostics_follow_unsaved_macros_and_the_disk(client, tmp_path):
    macro = "(defmacro m () `({} 1))"
    box = Sandbox(tmp_path, {"m.lisp": macro.format("print"), "a.lisp": '(use "m.lisp" open)\n(defn f () (m))'})
    await client.start()
    client.type(box / "m.lisp", macro.format("oops"))
    [problem] = await client.diagnostics(box / "a.lisp", "unknown-function")
    assert [note.location.uri for note in problem.related_information] == [(box / "m.lisp").as_uri()]
    client.close(box / "m.lisp")
    await client.diagnostics(box / "a.lisp")
    box.write({"sub/b.lisp": "(defn g () nope)", "gdlisp.toml": "macro_budget = 9000"})
    await client.diagnostics(box / "sub/b.lisp", "unknown-variable")
    box.write({"gdlisp.toml": "what = "})
    await client.diagnostics(box / "gdlisp.toml", "bad-config")
    await client.diagnostics(box / "sub/b.lisp")


async def test_positions_line_ends_and_spellings_of_a_uri(client, tmp_path):
    box = Sandbox(tmp_path / "a b#é")
    await client.start()
    for number, end in enumerate(("\n", "\r\n", "\r")):
        uri = (box / f"{number}.lisp").as_uri().replace("%C3%A9", ("é", "%c3%a9", "%C3%A9")[number])
        client.type(uri, f'; \f\u2028{end}(defn f (x){end}  ["😀é" y])')
        [problem] = await client.diagnostics(uri, "unknown-variable")
        assert place(problem.range) == (2, 9, 2, 10)
        client.change(uri, types.TextDocumentContentChangePartial(problem.range, "x"))
        await client.diagnostics(uri)


async def test_files_in_two_projects_and_in_none(client, tmp_path):
    text = "(defclass A (KinematicBody2D) main)"
    old, new = Sandbox(tmp_path / "3", major=3) / "a.lisp", Sandbox(tmp_path / "4") / "a.lisp"
    await client.start(tmp_path)
    for file in (old, new, tmp_path / "a.lisp", "untitled:Untitled-1"):
        client.type(file, text)
        await client.diagnostics(file, *["godot3-name"] * (file != old))
    client.close(tmp_path / "a.lisp")
    await client.diagnostics(tmp_path / "a.lisp")


async def test_nothing_ends_or_stalls_it(client, tmp_path):
    box, rpc = Sandbox(tmp_path), client.rpc
    await client.start(tmp_path)
    for text in ("(" * 5000, '\0\ufeff"', "(defmacro m () `(m))\n(defn f () (m))"):
        at = client.type(tmp_path / "odd.txt", text) | {"position": types.Position(99, 99)}
        await rpc.text_document_completion_async(types.CompletionParams(**at))
    with pytest.raises(JsonRpcException):
        await rpc.protocol.send_request_async("gdlisp/helpPage", {"position": "nowhere"})
    absent = types.TextDocumentIdentifier((box / "absent.lisp").as_uri())
    assert await rpc.text_document_hover_async(types.HoverParams(absent, types.Position(3, 3))) is None

    at = client.type(box / "a.lisp", "(defmacro m () (while #t))\n(defn f () (m))\n(defn g (speed) sp‸)")
    assert (await rpc.text_document_completion_async(types.CompletionParams(**at))).items[0].label == "speed"
    await client.diagnostics(box / "a.lisp", "macro-budget")
    client.type(box / "a.lisp", "(defn g () nope)")
    await client.diagnostics(box / "a.lisp", "unknown-variable")


@pytest.mark.parametrize("asks_first", [True, False])
async def test_renaming_a_file(client, tmp_path, asks_first):
    scene = (
        '[gd_scene format=3]\r\n[ext_resource type="Script" path="res://a.gd" id="1"]\r\n[node name="A" type="Node"]'
    )
    files = {
        "a.lisp": "(defn f () 1)",
        "b.lisp": '(use "res://a.lisp" open)',
        "a.tscn": scene,
        "a.gd.uid": "uid://b1\n",
    }
    box = Sandbox(tmp_path, files).synced()
    await client.start(tmp_path)
    rename = types.RenameFilesParams([types.FileRename((box / "a.lisp").as_uri(), (box / "c.lisp").as_uri())])
    if asks_first:
        changes = (await client.rpc.workspace_will_rename_files_async(rename)).changes
        assert {uri.rpartition("/")[2]: edits[0].range.start.line for uri, edits in changes.items()} == {
            "b.lisp": 0,
            "a.tscn": 1,
        }
    box.move("a.lisp", "c.lisp")
    client.rpc.workspace_did_rename_files(rename)
    await until(lambda: (box / "c.gd.uid").exists() and (box / "c.gd").exists())
    if asks_first:
        assert box.read("a.tscn") == scene
    else:
        await until(lambda: "res://c.gd" in box.read("a.tscn") and "res://c.lisp" in box.read("b.lisp"))
