"""Compact JSON. A module's facts are many small texts, and `json.dumps` would make a new encoder for each."""

from __future__ import annotations

from _json import encode_basestring_ascii, make_encoder
from json import JSONEncoder

_encode = make_encoder(None, JSONEncoder().default, encode_basestring_ascii, None, ":", ",", False, False, True)


def to_json(value: object) -> str:
    return "".join(_encode(value, 0))
