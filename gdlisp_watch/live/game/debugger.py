"""Our end of the engine's debugger. It listens on the loopback address only until our own game has answered."""

from __future__ import annotations

import socket
from contextlib import suppress
from threading import BoundedSemaphore, Lock, Thread

from gdlisp_watch.live.agent.client import REPLY, Agent
from gdlisp_watch.live.game.packets import (
    MAIN_THREAD,
    BadPacketError,
    Message,
    Variant,
    body_size,
    decode_body,
    encode_packet,
)

_MOST_STRANGERS = 8
_STOPPED = "debug_enter"


class Debugger:
    def __init__(self, agent: Agent) -> None:
        self._agent = agent
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.address = "tcp://{}:{}".format(*self._listener.getsockname())
        self._peers: list[_Peer] = []
        self._places = BoundedSemaphore(_MOST_STRANGERS)
        Thread(target=self._accept, daemon=True).start()

    def close(self, but: _Peer | None = None) -> None:
        for each in (self._listener, *(peer.socket for peer in self._peers if peer is not but)):
            with suppress(OSError):
                each.shutdown(socket.SHUT_RDWR)  # It wakes the thread that waits there.
            each.close()

    def _accept(self) -> None:
        with suppress(OSError):
            while self._places.acquire():
                self._peers.append(peer := _Peer(self._listener.accept()[0]))
                Thread(target=self._serve, args=[peer], daemon=True).start()

    def _serve(self, peer: _Peer) -> None:
        is_ours = False
        with suppress(OSError, BadPacketError), peer.socket, peer.socket.makefile("rb") as stream:
            peer.send("reload_scripts", [self._agent.install()])
            while len(head := stream.read(4)) == 4:
                message = decode_body(stream.read(body_size(head)), (REPLY, _STOPPED))
                if message is None:
                    continue
                if message.name == _STOPPED:  # Nobody is here to step through a breakpoint.
                    peer.send("continue", [], message.thread)
                elif is_ours:
                    self._agent.receive(message.arguments)
                elif is_ours := self._agent.is_greeting(message.arguments):
                    self.close(but=peer)
                    self._agent.connect(peer.send)
        if is_ours:
            self._agent.disconnect()
        self._peers.remove(peer)
        self._places.release()


class _Peer:
    def __init__(self, connection: socket.socket) -> None:
        connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.socket = connection
        self._sending = Lock()

    def send(self, name: str, arguments: list[Variant], thread: int = MAIN_THREAD) -> None:
        packet = encode_packet(Message(name, thread, arguments))
        with self._sending, suppress(OSError):  # The reader finds out that the game has gone.
            self.socket.sendall(packet)
