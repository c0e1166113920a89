from hypothesis import given, settings
from hypothesis import strategies as st

from gdlisp_watch.syntax.format.formatter import format_text
from gdlisp_watch.syntax.forms import Atom, Symbol
from gdlisp_watch.syntax.reader import read
from gdlisp_watch.syntax.tokens import TOKEN

gaps = st.sampled_from(
    [" ", " ", "  ", "\t", "\n", "\n\n   ", " \n\t", "\xa0", "\f", " ; (c\n", ";;d\n ;e\n", " #| (\n  |# "]
)
maybe_gaps = st.just("") | gaps
WORDS = r'defn let cond match flet lambda when defmacro macrolet &rest V é 😀 1+ -1 .5 5. #t #\( #\\ #\; #\\s $A/B $"a"'
atoms = st.sampled_from([*WORDS.split(), '"a \\" ; \n  b"', '""', " =======", "@x", "@ y", "()"])


def joined(*parts):
    return st.tuples(*(st.just(part) if isinstance(part, str) else part for part in parts)).map("".join)


def compounds(inner):
    items = st.lists(joined(inner, gaps), max_size=4).map("".join)
    return st.one_of(
        joined("(", maybe_gaps, items, inner, maybe_gaps, ")"),
        joined("(", items, "[", items, "]", '"x"', "(a)", ")"),
        joined(st.sampled_from(["{", "V{"]), inner, gaps, inner, maybe_gaps, "}"),
        joined("(", inner, gaps, ".", gaps, inner, ")"),
        joined(st.sampled_from(["'", "`", ",", ",@", ",.", "#'"]), gaps, inner),
        joined(inner, maybe_gaps, ":", maybe_gaps, "field"),
    )


texts = st.lists(joined(maybe_gaps, st.recursive(atoms, compounds, max_leaves=12), gaps), max_size=3).map("".join)


def structure(form):
    if isinstance(form, Symbol):
        return form.name, form.span.line
    if isinstance(form, Atom):
        return repr(form.value), form.span.line, "atom"
    return [*map(structure, form.items), form.tail and structure(form.tail)]


def comments(text):
    blanks = (match["blank"] or "" for match in TOKEN.finditer(text))
    return [blank.rstrip() for blank in blanks if blank.startswith((";", "#|"))]


@settings(max_examples=300)
@given(texts.filter(lambda text: not read(text, "")[1]))
def test_it_keeps_forms_lines_and_comments_and_is_idempotent(text):
    result = format_text(text)
    forms, errors = read(result, "")
    assert not errors
    assert [*map(structure, forms)] == [*map(structure, read(text, "")[0])]
    assert comments(result) == comments(text)
    assert format_text(result) == result
