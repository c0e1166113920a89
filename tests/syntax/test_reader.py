import pytest
from hypothesis import given
from hypothesis import strategies as st

from gdlisp_watch.syntax.forms import Atom, ListForm, Symbol
from gdlisp_watch.syntax.partial import PartialInput
from gdlisp_watch.syntax.printer import pretty, show
from gdlisp_watch.syntax.reader import read


def plain(form):
    """Atoms keep their type, since 1, 1.0 and true are equal in Python."""
    if isinstance(form, ListForm):
        return [*map(plain, form.items), *([".", plain(form.tail)] if form.tail else [])]
    return form.name if isinstance(form, Symbol) else (type(form.value), form.value)


def forms_of(text):
    forms, errors = read(text, "file")
    assert errors == []
    return forms


def codes_of(text):
    return [error.code for error in read(text, "file")[1]]


@pytest.mark.parametrize(
    ("text", "value"),
    [
        *{"#t": True, "#f": False, "0": 0, "+56": 56, "-9": -9, "00900": 900, "0" * 5000 + "1": 1}.items(),
        *{"9223372036854775807": 2**63 - 1, "-9223372036854775808": -(2**63)}.items(),
        *{"#xFF": 255, "#xff": 255, "#b101": 5, "#xFFFFFFFFFFFFFFFF": -1, "#x8000000000000000": -(2**63)}.items(),
        *{"1.5": 1.5, ".5": 0.5, "5.": 5.0, "-.5": -0.5, "1e3": 1000.0, "1.5E-2": 0.015, "0e999": 0.0}.items(),
        *{r"#\a": "a", r"#\(": "(", r"#\;": ";", r"#\\": "\\", r"#\\s": " ", r"#\\n": "\n", r"#\\t": "\t"}.items(),
        *{r'"\n\t\r\a\b\f\v\"\'\\"': "\n\t\r\a\b\f\v\"'\\", r'"\u00e9\u{1F600}"': "é😀", '"a\nb"': "a\nb"}.items(),
        *{'"“a” ; #| b"': "“a” ; #| b", '"\n<<<<<<< a\n"': "\n<<<<<<< a\n", '"\xa0"': "\xa0"}.items(),
    ],
    ids=lambda each: ascii(each)[:30],
)
def test_literal(text, value):
    assert [plain(form) for form in forms_of(text)] == [(type(value), value)]


@pytest.mark.parametrize(
    "name", ["a", "+", "-", "1+", "2d-size", "a->b?", "list/map", "a.b.c", "&opt", "größe", "速度", "V"]
)
def test_symbol(name):
    assert [plain(form) for form in forms_of(name)] == [name]


@pytest.mark.parametrize(
    ("sugar", "meaning"),
    [
        ("'a #'a `a", "(quote a) (function a) (quasiquote a)"),
        (",a ,.a ,@a", "(unquote a) (unquote-spliced a) (unquote-splicing a)"),
        ("''`a", "(quote (quote (quasiquote a)))"),
        ("[1 2] #(1 2) {1 2} V{1 2}", "(array 1 2) (array 1 2) (dict 1 2) (vector 1 2)"),
        ("a:b:c", "(access-slot (access-slot a b) c)"),
        ("a : #| here |# b", "(access-slot a b)"),
        ("'a:b", "(quote (access-slot a b))"),
        ("(f):b @a:b", "(access-slot (f) b) (access-slot (access-slot self a) b)"),
        ('$A/B $%C $"é d"', '(self:get-node "A/B") (self:get-node "%C") (self:get-node "é d")'),
        ("a:$B", '(a:get-node "B")'),
        ("(a . (b . (c . ())))", "(a b c)"),
        ("(a . (b . c))", "(a b . c)"),
        ("(1 .5)", "(1 0.5)"),
        ("a\xa0b\tc\u3000d\x0ce", "a b c d e"),
        ("a ; “b” (\nc #| #| \n======= |# d", "a c d"),
        ("", "; nothing"),
    ],
)
def test_sugar(sugar, meaning):
    assert [*map(plain, forms_of(sugar))] == [*map(plain, forms_of(meaning))]


@pytest.mark.parametrize(
    ("code", "texts"),
    {
        "bad-number": ["9223372036854775808", "9" * 5000, "#x10000000000000000", "#b1" + "0" * 64, "1e999", "1e-999"],
        "bad-literal": ["#true", "#xZ", "#b2", r"#\ab", r"#\é", "{1}", "V{1}", "V{1 2 3 4}"],
        "bad-escape": [r'"\q"', r'"\u12"', r'"\u{110000}"', r'"\uD800"', r'"\u{}"'],
        "bad-syntax": ["(')", "'", "a:", ":a", "(a . b c)", "(. a)", "[a . b]", "(a .)", "(@)"],
        "bad-character": ["a\u200bb", "\0", "|", "$", "#", "a:\u200b"],
        "curly-quote": ["“a b”", "„a (“", "«a»", "‘a", "it’s", '(a "b”)', '(a “b")', '(a "b”) (c "d")'],
        "merge-conflict": ["<<<<<<< a\n1\n||||||| b\n2\n=======\n3\n>>>>>>> c", "(a\n=======\n)", "a\n>>>>>>> b"],
        "unclosed-string": ['"a', '"a\\"', '(a "b)\n(c "d")'],
        "unclosed-comment": ["#| a", "#| a | #"],
    }.items(),
)
def test_error(code, texts):
    assert {text: codes_of(text) for text in texts} == {text: [code] for text in texts}


def test_spans_count_characters_from_one():
    (form,) = forms_of('\t(é "a\nb" 😀:c)')
    assert [each.span[1:5] for each in (form, *form.items)] == [(1, 2, 2, 8), (1, 3, 1, 4), (1, 5, 2, 3), (2, 4, 2, 7)]


@pytest.mark.parametrize(("opener", "closer"), [("(", ")"), ("[", "]"), ("'", ""), ("", ":b")])
def test_nesting_is_limited_to_400(opener, closer):
    assert codes_of(opener * 400 + "a" + closer * 400) == []
    assert codes_of(opener * 401 + "a" + closer * 401) == ["too-deep"]


@pytest.mark.parametrize(
    "lines", [["(a\n", "b)\n"], ['"a\n', 'b"\n'], ["#| a\n", "|# b\n"], ["'\n", "a\n"], ["(a\n", "]\n"], ["(“a\n"]]
)
def test_a_prompt_waits_until_the_form_is_whole_or_hopeless(lines):
    partial = PartialInput()
    assert [partial.add(line) for line in lines] == [False] * (len(lines) - 1) + [True]


symbols = st.builds(
    Symbol,
    st.from_regex(r"[a-zV_*<>?é][a-z0-9/+-]{0,5}", fullmatch=True)
    | st.sampled_from(["quote", "unquote", "function", "array", "dict", "access-slot", "self"]),
    st.none(),
)
scalars = st.booleans() | st.integers(-(2**63), 2**63 - 1) | st.text(st.characters(codec="utf-8"))
scalars |= st.floats(allow_nan=False, allow_infinity=False, allow_subnormal=False)
leaves = symbols | st.builds(Atom, scalars, st.none())
forms = st.recursive(
    leaves,
    lambda inner: st.builds(ListForm, st.lists(inner, max_size=4), st.none())
    | st.builds(ListForm, st.lists(inner, min_size=1, max_size=3), st.none(), leaves),
    max_leaves=20,
)


@given(forms, st.sampled_from([show, pretty]))
def test_a_printed_form_reads_back(form, write):
    assert [*map(plain, forms_of(write(form)))] == [plain(form)]


@given(forms)
def test_a_span_holds_the_text_of_its_form(form):
    text = pretty(form)
    lines = text.split("\n")
    for each in [item for item in getattr(forms_of(text)[0], "items", []) if isinstance(item, Atom)]:
        _, line, column, _, end_column, _ = each.span
        assert [*map(plain, forms_of(lines[line - 1][column - 1 : end_column - 1]))] == [plain(each)]


@given(st.text("()[]{}V'`,.:@$#\\|;\"\n a1“<", max_size=30))
def test_any_text_gives_forms_or_an_error_inside_it(text):
    found, errors = read(text, "file")
    assert found is not None or errors
    for error in errors:
        assert 1 <= error.span.column <= len(text.split("\n")[error.span.line - 1]) + 1
