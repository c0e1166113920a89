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
from gdlisp_watch.syntax.diagnostics import CompileError, Diagnostic
from gdlisp_watch.syntax.format.formatter import format_text

SNIPPET = "<stdin>"
"""In place of a path."""


class Conversion(NamedTuple):
    text: str
    origins: list[int]
    """The line of GDScript behind each line of the text."""
    warnings: list[Diagnostic]

    def origin(self, line: int) -> int:
        return self.origins[min(line, len(self.origins)) - 1] if self.origins else 1


class Converter:
    """Its methods raise CompileError. It reads each script once, so it must not outlive a change to the project."""

    def __init__(self, files: Files, api: EngineApi) -> None:
        self._game = Game(files, api)
        self._types = Inference(self._game)
        self._effects = Effects(self._game, self._types)

    def script(self, path: str) -> Conversion:
        return self._convert(path, self._game.files.text(path) or "", is_snippet=False)

    def snippet(self, text: str) -> Conversion:
        """A text with no `extends` or `class_name` gives members and expressions, with no class around them."""
        return self._convert(SNIPPET, text, is_snippet=True)

    def _convert(self, path: str, text: str, is_snippet: bool) -> Conversion:
        try:
            lisp, origins, doubts = on_deep_stack(
                lambda: self._translate(path, textwrap.dedent(text) if is_snippet else None)
            )
        except Refusal as refusal:
            raise refusal.error(path, text) from None
        warnings = [each.error(path, text).diagnostic._replace(severity="warning") for each in doubts]
        conversion = Conversion(lisp, origins, warnings)
        try:
            return conversion._replace(text=format_text(lisp))
        except CompileError as error:
            line, reason = conversion.origin(error.diagnostic.span.line), error.diagnostic.message
            raise Refusal(line, f"Lisp cannot say this: {reason}").error(path, text) from None

    def _translate(self, path: str, snippet: str | None) -> tuple[str, list[int], list[Refusal]]:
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
        return *print_forms(place_comments(script, forms), forms), module.warnings
