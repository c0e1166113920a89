"""Whatever bytes arrive, the decoder gives data or refuses them."""

import struct
from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from gdlisp_watch.live.game.packets import (
    MOST_BYTES,
    MOST_DEPTH,
    BadPacketError,
    Message,
    body_size,
    decode_body,
    encode_packet,
)

INTEGERS = st.integers(-(2**63), 2**63 - 1)
ATOMS = st.none() | st.booleans() | INTEGERS | st.floats(allow_nan=False) | st.text(st.characters(codec="utf-8"))
MESSAGES = st.builds(Message, st.just("a"), INTEGERS, st.lists(st.recursive(ATOMS, st.lists, max_leaves=8), max_size=4))


@given(MESSAGES)
def test_a_message_comes_back_as_it_went(message):
    packet = encode_packet(message)
    assert body_size(packet[:4]) == len(packet) - 4
    assert decode_body(packet[4:], {"a"}) == message
    assert decode_body(packet[4:], {"b"}) is None


@given(MESSAGES, st.integers(0), st.binary(max_size=8), st.integers(0, 8))
def test_a_damaged_message_is_refused_or_is_plain_data(message, at, inserted, removed):
    body = encode_packet(message)[4:]
    at %= len(body)
    with pytest.raises(BadPacketError):
        decode_body(body[:at], {"a"})
    with suppress(BadPacketError):
        decoded = decode_body(body[:at] + inserted + body[at + removed :], {"a"})
        assert decoded is None or encode_packet(decoded)


def test_size_depth_and_kind_are_limited():
    nested = []
    for _ in range(MOST_DEPTH):
        nested = [nested]
    empty = encode_packet(Message("a", 1, []))[4:-4]
    an_object, too_many = struct.pack("<II", 1, 24), struct.pack("<I", 2**32 - 1)
    for body in (encode_packet(Message("a", 1, nested))[4:], empty + an_object, empty + too_many):
        with pytest.raises(BadPacketError):
            decode_body(body, {"a"})
    with pytest.raises(BadPacketError):
        body_size(struct.pack("<I", MOST_BYTES + 1))
