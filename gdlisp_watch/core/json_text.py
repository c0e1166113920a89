"""Compact JSON. A module's facts are many small texts, and `json.dumps` would make a new encoder for each."""

from __future__ import annotations

from collections.abc import Callable
from json import JSONEncoder


def _writer() -> Callable[[object], str]:
    usual = JSONEncoder(separators=(",", ":"))
    try:
        from _json import encode_basestring_ascii, make_encoder

        encode = make_encoder(None, usual.default, encode_basestring_ascii, None, ":", ",", False, False, True)
    except (ImportError, TypeError):  # It is CPython's own, and may change.
        return usual.encode
    return lambda value: "".join(encode(value, 0))


to_json = _writer()
