"""From the text of a script to the text of a module. It opens no file."""

from __future__ import annotations

import textwrap
from typing import NamedTuple

from gdlisp_watch.compiler.deep_stack import on_deep_stack
from gdlisp_watch.convert.meaning.effects import Effects
from gdlisp_watch.convert.meaning.game import Files, Game
from gdlisp_watch.convert.meaning.inference import Inference
from gdlisp_watch.convert.reading import tree as g
from gdlisp_watch.convert.refusal import Refusal
from gdlisp_watch.convert.translating.declarations import member_form, module_forms
from gdlisp_watch.convert.translating.expressions import Module
from gdlisp_watch.convert.translating.functions import Functions
from gdlisp_watch.convert.translating.references import References
from gdlisp_watch.convert.writing.comments import place_comments
from gdlisp_watch.convert.writing.printer import print_forms
from gdlisp_watch.engine.api import EngineApi
from gdlisp_watch.syntax.diagnostics import CompileError
from gdlisp_watch.syntax.format.formatter import format_text

_SNIPPET = "res://snippet.gd"


class Conversion(NamedTuple):
    text: str
    origins: list[int]
    """The line of GDScript behind each line of the text."""
    warnings: list[Refusal]

    def origin(self, line: int) -> int:
        return self.origins[min(line, len(self.origins)) - 1] if self.origins else 1


class Converter:
    """Its methods raise Refusal. It reads each script once, so it must not outlive a change to the project."""

    def __init__(self, files: Files, api: EngineApi) -> None:
        self._game = Game(files, api)
        self._types = Inference(self._game)
        self._effects = Effects(self._game, self._types)

    def script(self, path: str) -> Conversion:
        return on_deep_stack(lambda: self._convert(path, None))

    def snippet(self, text: str) -> Conversion:
        """A text with no `extends` or `class_name` gives members and expressions, with no class around them."""
        return on_deep_stack(lambda: self._convert(_SNIPPET, textwrap.dedent(text)))

    def _convert(self, path: str, snippet: str | None) -> Conversion:
        script, main = self._game.read(path, snippet)
        is_whole = snippet is None or bool(script.main.head_lines)
        if is_whole and script.statements:
            raise Refusal(script.statements[0].node.line, "this statement is outside any function", code="bad-gdscript")
        references = References(self._game, self._types, script, main, is_whole)
        module = Module(self._game, self._types, self._effects, references, set(), [])
        if is_whole:
            forms = module_forms(module, main)
        else:
            forms = [member_form(module, main, each) for each in script.main.members]
            forms += Functions(module, main, g.Function(1, "_ready", [], None, None, [])).block(script.statements)
            forms = [*references.imports(), *sorted(forms, key=lambda form: form.line)]
        text, origins = print_forms(place_comments(script, forms), forms)
        conversion = Conversion(text, origins, module.warnings)
        try:
            return conversion._replace(text=format_text(text))
        except CompileError as error:
            problem = error.diagnostic
            raise Refusal(conversion.origin(problem.span.line), f"Lisp cannot say this: {problem.message}") from None
