"""Compiles each input, and has the game's agent run it."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from itertools import count

from gdlisp_watch.compiler.prompt import PROMPT, Completions, Modules, Prompt, Screen
from gdlisp_watch.core import tree as t
from gdlisp_watch.core.inputs import Options
from gdlisp_watch.core.paths import script_of, source_of
from gdlisp_watch.core.signatures import Namespace
from gdlisp_watch.expand.expander import Expander
from gdlisp_watch.expand.names import Declaration, Found, Key
from gdlisp_watch.expand.shapes import AlreadyReported, malformed
from gdlisp_watch.live.agent.client import NoAnswerError, Reply
from gdlisp_watch.live.link import Link
from gdlisp_watch.live.repl.caret import form_at, names_in_file
from gdlisp_watch.live.repl.completion import complete
from gdlisp_watch.live.repl.scripts import ENTRY, Finder, Script, ScriptMaker
from gdlisp_watch.sync.jobs.compile_job import internal_error
from gdlisp_watch.syntax.diagnostics import CompileError, Diagnostic
from gdlisp_watch.syntax.forms import Form, ListForm, Symbol
from gdlisp_watch.syntax.printer import brief
from gdlisp_watch.syntax.spans import Span

_DEFINITIONS = "prompt.gd"


class GameSession(Prompt):
    def __init__(
        self, link: Link, options: Options, modules: Modules, screen: Screen, on_reply: Callable[[Reply], None]
    ) -> None:
        """`on_reply` shows what an input printed, and its errors, before its value is shown."""
        super().__init__(options, modules, screen)
        self._link, self._options, self._on_reply = link, options, on_reply
        self._maker = ScriptMaker(modules, options, source_of(link.scratch.path(_DEFINITIONS)))
        self._numbers = count(1)
        self._definitions: dict[Key, Form] = {}
        self._imports: dict[str, ListForm] = {}
        self._builds_seen = link.builds
        self._node = ""
        self.commands["in-node"] = self._enter_node

    def prompt(self) -> str:
        return f"{self._node or 'game'}> "

    def complete(self, line: str) -> Completions:
        return complete(line, self.names, self._link.agent, self._expander.api)

    def run_at(self, file: str, text: str, start: tuple[int, int], end: tuple[int, int]) -> None:
        """Runs a form of a file, with that file's names. `self` is a node that has its script, if there is one."""

        def run() -> None:
            form = form_at(file, text, start, end)
            self._screen.write(f"{self.prompt()}{brief(form)}\n")
            self._load(file)
            find = names_in_file(file, text, self._options, self._modules)
            reply = self._evaluate(form, lambda *name: find(*name) or self._find(*name), script_of(file))
            self._screen.show_value(reply["value"])

        self._attempt(partial(self._loading_imports, run))

    def _attempt(self, work: Callable[[], None]) -> None:
        if self._builds_seen != self._link.builds:
            self._builds_seen = self._link.builds
            super()._attempt(partial(self._load, PROMPT))
            for form in list(self._imports.values()):
                super()._attempt(partial(self._import, form))
        try:
            super()._attempt(work)
        except Exception as error:  # A bug of ours must not end the game.
            self._screen.report(internal_error(PROMPT, error))

    def _import(self, form: ListForm) -> None:
        self._imports.pop(key := repr([brief(each) for each in form.items]), None)
        super()._import(form)
        self._imports[key] = form

    def _find(self, namespace: Namespace, name: Symbol) -> Found | t.Resource | None:
        """To the game, the prompt's own definitions are one more module."""
        found = self._expander.names.find(namespace, name)
        if isinstance(found, Found) and found.name.module == PROMPT:
            return found._replace(name=t.GlobalName(self._maker.definitions_path, found.name.name))
        return found

    def _run_expression(self, form: Form, is_shown: bool) -> None:
        reply = self._evaluate(form, self._find)
        if is_shown:
            self._screen.show_value(reply["value"])

    def _enter_node(self, _: Expander, call: ListForm) -> None:
        if len(call.items) > 2:
            raise malformed(call, "one node", "write `(in-node $Path)`, or `(in-node)` for the current scene")
        form = call.items[1] if call.items[1:] else ListForm([], call.span)
        reply = self._evaluate(form, self._find, enters="node" if call.items[1:] else "scene")
        if "refused" in reply:
            raise CompileError("game-error", f"`in-node` needs a node, and this is {reply['refused']}", form.span)

    def _evaluate(self, form: Form, find: Finder, owner: str = "", enters: str = "") -> Reply:
        name = f"input_{next(self._numbers)}"
        script = self._checked(*self._maker.of_expression(self._link.scratch.path(f"{name}.lisp"), form, find))
        path = self._write(f"{name}.gd", script)
        return self._ask(form.span, script=path, function=ENTRY, owner=owner, enters=enters)

    def _install(self, new: list[Declaration], forms: list[Form]) -> None:
        span = forms[0].span
        if self._link.agent.is_stopped:
            raise CompileError("game-error", "a stopped game can take no definition", span, "let it continue first")
        if self._maker.definitions is None:
            # From then on each change is a reload, which the game can take back if it refuses it.
            self._maker.definitions = self._checked(*self._maker.of_definitions([], self._find))
            self._ask(span, script=self._write(_DEFINITIONS, self._maker.definitions), function="", owner="", enters="")
        definitions = self._definitions | {each.key: _form_with(each.symbol, forms) for each in new}
        kept = list({id(form): form for form in definitions.values()}.values())
        script = self._checked(*self._maker.of_definitions(kept, self._find))
        errors = self._link.reloader.reload([self._write(_DEFINITIONS, script)], self._should_wait)
        if errors:
            self._on_reply({"errors": errors, "printed": ""})
            self._write(_DEFINITIONS, self._maker.definitions)
            raise AlreadyReported
        self._definitions, self._maker.definitions = definitions, script

    def _checked(self, script: Script | None, diagnostics: list[Diagnostic]) -> Script:
        known = self._expander.diagnostics
        known += [each for each in diagnostics if each not in known and (script is None or self._is_new(each))]
        self._show_diagnostics()
        if script is None:
            raise AlreadyReported
        return script

    def _is_new(self, warning: Diagnostic) -> bool:
        return all(form.span.file != warning.span.file for form in self._definitions.values())

    def _write(self, name: str, script: Script) -> str:
        path = self._link.scratch.path(name)
        self._link.scratch.write(name, script.text.encode())
        self._link.locator.in_memory[path] = script.place
        return path

    def _ask(self, span: Span, **request: str) -> Reply:
        agent, runtime = self._link.agent, self._options.runtime_path
        try:
            reply = agent.ask("evaluate", self._should_wait, runtime=runtime, is_stopped=agent.is_stopped, **request)
        except NoAnswerError as error:
            raise CompileError("game-error", str(error), span) from None
        if "has_failed" not in reply:
            raise CompileError("game-error", "the game could not run this input", span)
        self._node = reply["node"]
        self._on_reply(reply)
        if reply["has_failed"]:
            raise AlreadyReported
        return reply

    def _should_wait(self) -> bool:
        return not self._machine.is_interrupted


def _form_with(name: Symbol, forms: list[Form]) -> Form:
    def holds(form: Form) -> bool:
        return form.span == name.span or (isinstance(form, ListForm) and any(map(holds, form.items)))

    return next(filter(holds, reversed(forms)), forms[-1])
