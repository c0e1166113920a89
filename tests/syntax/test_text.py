"""Files as people save them."""

import codecs

import pytest

from gdlisp_watch.syntax.diagnostics import CompileError
from gdlisp_watch.syntax.text import decode
from tests.support.compiling import MemoryProject

SOURCE = '; größe 😀\n(defn main ()\n  (print "a\nb é"))\n'
SAVED = {
    "a byte-order mark": codecs.BOM_UTF8 + SOURCE.encode(),
    "UTF-16 LE with CRLF": codecs.BOM_UTF16_LE + SOURCE.replace("\n", "\r\n").encode("utf-16-le"),
    "UTF-16 BE": codecs.BOM_UTF16_BE + SOURCE.encode("utf-16-be"),
    "CRLF": SOURCE.replace("\n", "\r\n").encode(),
    "CR": SOURCE.replace("\n", "\r").encode(),
    "tabs": SOURCE.replace("  ", "\t").encode(),
    "non-breaking spaces": SOURCE.replace("  ", "\xa0\xa0").replace("main ", "main\xa0").encode(),
    "no final line break": SOURCE.rstrip().encode(),
}


def script_of(data):
    return MemoryProject({"main.lisp": data}).compile().output.gdscript


@pytest.mark.parametrize("way", SAVED)
def test_the_script_is_that_of_a_clean_file(way):
    assert script_of(SAVED[way]) == script_of(SOURCE)


@pytest.mark.parametrize(
    ("encoding", "word"), [("cp1252", "é"), ("cp1251", "мир"), ("shift_jis", "速度"), ("gbk", "速度")]
)
def test_a_legacy_code_page_is_named_as_the_cause(encoding, word):
    with pytest.raises(CompileError) as raised:
        decode(f'; first\r\n(print "{word}")'.encode(encoding), "file")
    error = raised.value.diagnostic
    assert (error.code, error.span[1:3]) == ("bad-encoding", (2, 9))
    assert "code page" in error.message and "UTF-8" in error.hint


@pytest.mark.parametrize("data", [SOURCE.encode("utf-16-le"), SOURCE.encode("utf-16-be"), SOURCE.encode("utf-16")[:-1]])
def test_utf_16_without_a_mark_or_cut_short_is_named(data):
    with pytest.raises(CompileError, match="UTF-16"):
        decode(data, "file")


def test_the_size_limit_is_exact():
    assert len(decode(b" " * 10_000_000, "file")) == 10_000_000
    with pytest.raises(CompileError, match="10 MB"):
        decode(b" " * 10_000_001, "file")
