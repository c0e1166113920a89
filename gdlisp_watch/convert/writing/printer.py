"""Breaks forms into lines. The indentation follows the formatter, which has the last word on it."""

from __future__ import annotations

from gdlisp_watch.convert.writing.forms import Form, Group, Word

WIDTH = 100
_LEAST_ROOM = 40
"""However deep a form stands, it gets this much of a line."""
_WIDEST_SHORT_HEAD = 10
_BROKEN = 1_000_000
"""The width of what cannot stand on one line."""


def print_forms(head: list[str], forms: list[Form]) -> tuple[str, list[int]]:
    """The text, and the line of GDScript that each of its lines comes from."""
    printer = _Printer()
    printer.top_level(head, forms)
    return "".join(line + "\n" for line in printer.lines), printer.origins


def _measure(form: Form) -> int:
    if isinstance(form, Word):
        form.width = _BROKEN if "\n" in form.text else len(form.text)
    elif isinstance(form, Group):
        width = len(form.opener) + len(form.closer) + max(len(form.items) - 1, 0)
        for item in form.items:
            width += _measure(item) + (_BROKEN if item.above or item.remarks else 0)
        has_comment_inside = any(item.below for item in form.items[:-1])
        form.width = _BROKEN if width > form.most or has_comment_inside else width
    return form.width


class _Printer:
    def __init__(self) -> None:
        self.lines: list[str] = []
        self.origins: list[int] = []
        self._line = ""
        self._origin = self._latest = 0
        self._is_in_string = False
        """Whether the line began inside one."""
        self._remarks: list[str] = []
        self._below: list[str] = []

    def top_level(self, head: list[str], forms: list[Form]) -> None:
        for text in [*head, ""] if head and forms else head:
            self._line = text
            self._end_line()
        was_long = False
        for index, form in enumerate(forms):
            is_long = _measure(form) > WIDTH
            if index:
                self._new_line(0, form.is_spaced or is_long or was_long)
            self._item(form, 0)
            was_long = is_long
        if forms:
            self._new_line(0)

    def _item(self, form: Form, closers: int) -> None:
        """`closers` is how many characters will follow it on its last line."""
        column = self._column
        for text in form.above:
            self._line = self._line + text if text else ""
            self._new_line(column)
        if form.line:
            self._latest = form.line
            self._origin = self._origin or form.line
        self._remarks += form.remarks
        if isinstance(form, Word):
            self._write(form.text)
        elif isinstance(form, Group):
            self._group(form, column, closers)
        self._below += form.below

    def _group(self, group: Group, column: int, closers: int) -> None:
        items, inside = group.items, column + len(group.opener)
        self._line += group.opener
        after = closers + len(group.closer)
        if _fits(group, column, closers):
            for index, item in enumerate(items):
                self._line += " " if index else ""
                self._item(item, -_BROKEN)
        elif group.style == "body":
            has_body = len(items) > group.heads
            self._fill(items[: group.heads], column + (4 if has_body else 2), 0 if has_body else after, keeps=2)
            self._column_of(items[group.heads :], column + 2, after, starts_line=True)
        elif group.style == "fill":
            self._fill(items, inside, after, follows_source=group.opener == "[")
        elif group.style == "column" or len(items) < 2:
            self._column_of(items, inside, after)
        else:
            self._operation(group, inside, after)
        self._line += group.closer

    def _operation(self, group: Group, inside: int, after: int) -> None:
        """The operands line up beside the head, unless they fit only below it."""
        head, *operands = group.items
        self._item(head, 0)
        beside = self._column + 1
        is_short = beside - inside <= _WIDEST_SHORT_HEAD
        fits = beside + max(operands[-1].width + after, *(each.width for each in operands)) <= _limit(inside)
        if group.style == "pair":
            is_short = isinstance(operands[0], Word) or (beside < WIDTH // 2 and not _fits(operands[0], inside, after))
        if (fits or is_short) and head.width < _BROKEN and not operands[0].above:
            self._line += " "
            inside, starts_line = beside, False
        else:
            starts_line = True
        if len(operands) > 4 and all(isinstance(each, Word) for each in operands):
            if starts_line:
                self._new_line(inside)
            self._fill(operands, inside, after)
        else:
            self._column_of(operands, inside, after, starts_line)

    def _column_of(self, items: list[Form], column: int, after: int, starts_line: bool = False) -> None:
        for index, item in enumerate(items):
            if index or starts_line:
                self._new_line(column, item.is_spaced and index > 0)
            self._item(item, after if index == len(items) - 1 else 0)

    def _fill(self, items: list[Form], column: int, after: int, keeps: int = 1, follows_source: bool = False) -> None:
        """The first `keeps` items stay on the line."""
        for index, item in enumerate(items):
            closers = after if index == len(items) - 1 else 0
            if index:
                before = items[index - 1]
                is_full = self._column + 1 + item.width + closers > _limit(column) or before.width >= _BROKEN
                if is_full and not _fits(item, column, closers) and column + 2 * _WIDEST_SHORT_HEAD > self._column:
                    is_full = before.width >= _BROKEN
                is_new_row = follows_source and item.line > before.line
                if item.above or (item.remarks and self._remarks) or is_new_row or (is_full and index >= keeps):
                    self._new_line(column)
                else:
                    self._line += " "
            self._item(item, closers)

    @property
    def _column(self) -> int:
        return len(self._line)

    def _write(self, text: str) -> None:
        *whole, last = text.split("\n")
        for part in whole:
            self._line += part
            self._is_in_string = True
            self._end_line()
        self._line += last

    def _new_line(self, column: int, is_spaced: bool = False) -> None:
        first, *others = self._remarks or [""]
        if first and len(self._line) + len(first) >= WIDTH and not self._is_in_string:
            indent = len(self._line) - len(self._line.lstrip())
            self.lines.append(" " * indent + ";" + first)
            self.origins.append(self._origin or self._latest)
            first = ""
        self._is_in_string = False
        self._line = self._line.rstrip() + (" " + first if first else "")
        self._end_line()
        for text in (*(";" + remark for remark in others), *self._below, *[""] * is_spaced):
            self._line = " " * column + text if text else ""
            self._end_line()
        self._line, self._remarks, self._below = " " * column, [], []

    def _end_line(self) -> None:
        self.lines.append(self._line)
        self.origins.append(self._origin or self._latest or 1)
        self._line, self._origin = "", 0


def _fits(form: Form, column: int, closers: int) -> bool:
    return column + form.width + closers <= _limit(column) and form.width < _BROKEN


def _limit(indent: int) -> int:
    return max(WIDTH, indent + _LEAST_ROOM)
