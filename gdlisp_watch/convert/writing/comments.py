"""Gives each comment and blank line of a script to the form that it stood by."""

from __future__ import annotations

from bisect import bisect_left

from gdlisp_watch.convert.reading import tree as g
from gdlisp_watch.convert.writing.forms import Form, Group


def place_comments(script: g.Script, forms: list[Form]) -> list[str]:
    """Gives the lines that head the file."""
    page = _Page(script, forms)
    head = page.take_head()
    for comment in page.comments:
        page.place(comment)
    page.keep_blank_lines()
    return head


class _Page:
    def __init__(self, script: g.Script, forms: list[Form]) -> None:
        self._script = script
        self._lines = ["", *script.text.split("\n"), ""]
        self.comments = list(script.comments)
        self._anchors: dict[int, Form] = {}
        """The outermost form that starts on each line."""
        pending = forms[::-1]
        while pending:
            form = pending.pop()
            if form.line:
                self._anchors.setdefault(form.line, form)
            if isinstance(form, Group):
                pending += form.items[::-1]
        self._numbers = sorted(self._anchors)
        self._tops: dict[int, int] = {}
        """The first line of the comments above a form."""

    def take_head(self) -> list[str]:
        """The script's documentation comes first, since a module's first comment is that."""
        main = self._script.main
        first_member = min((member.line for member in main.members), default=len(self._lines))
        last = max((line for line in main.head_lines if line < first_member), default=0)
        if not self._anchors:
            last = len(self._lines)
        head = [each for each in self.comments if each.line < last and not each.follows_code]
        documentation: list[g.Comment] = []
        for each in self.comments if last else ():
            is_next = not documentation or each.line == documentation[-1].line + 1
            if last < each.line < first_member and each.text.startswith("##") and is_next:
                documentation.append(each)
        if documentation and not self._is_blank(documentation[-1].line + 1):
            documentation = (
                documentation if documentation[0].line == last + 1 < first_member - len(documentation) else []
            )
        taken = {*head, *documentation}
        self.comments = [each for each in self.comments if each not in taken]
        lines: list[str] = []
        ordered = [*documentation, *head]
        for before, each in zip([None, *ordered], ordered, strict=False):
            lines += [""] * (before is not None and abs(each.line - before.line) > 1) + [_lisp_comment(each.text)]
        return lines

    def place(self, comment: g.Comment) -> None:
        line, text = comment.line, _lisp_comment(comment.text)
        index = bisect_left(self._numbers, line)
        following = self._numbers[index] if index < len(self._numbers) else None
        previous = self._anchors[self._numbers[index - 1]] if index else None
        opens_block = self._lines[line].rstrip().removesuffix(comment.text).rstrip().endswith(":")
        if comment.follows_code and following == line and not comment.text.startswith("##"):
            self._anchors[line].remarks += (text[1:],)
        elif comment.follows_code and following != line and previous and not opens_block:
            previous.remarks += (text[1:],)
        elif previous and (following is None or self._indent(line) > self._indent(following)):
            previous.below += ("",) * (following is None and self._is_blank(line - 1)) + (text,)
        else:
            assert following is not None
            self._tops.setdefault(following, line)
            is_apart = following > line and self._is_blank(line + 1)
            self._anchors[following].above += (text,) + ("",) * is_apart

    def keep_blank_lines(self) -> None:
        for line, form in self._anchors.items():
            form.is_spaced |= self._is_blank(self._tops.get(line, line) - 1)

    def _is_blank(self, line: int) -> bool:
        return not self._lines[line].strip()

    def _indent(self, line: int) -> int:
        text = self._lines[line].expandtabs(4)
        return len(text) - len(text.lstrip())


def _lisp_comment(comment: str) -> str:
    text = comment.lstrip("#")
    marks = ";" * max(2, len(comment) - len(text))
    return marks + (text if text[:1].isspace() or not text else " " + text)
