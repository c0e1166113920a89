"""A reverse index, which lets a change find what it affects without a walk over the project."""

from __future__ import annotations

from collections.abc import Iterable, Set


class Index:
    """For each key, the files that have it."""

    def __init__(self) -> None:
        self._members: dict[str, set[str]] = {}

    def get(self, key: str) -> Set[str]:
        return self._members.get(key, frozenset())

    def keys(self) -> Set[str]:
        return self._members.keys()

    def add(self, member: str, keys: Iterable[str]) -> None:
        members = self._members
        for key in keys:
            if key in members:
                members[key].add(member)
            else:
                members[key] = {member}

    def replace(self, member: str, old_keys: Set[str], new_keys: Set[str]) -> None:
        for key in old_keys - new_keys:
            self._members[key].discard(member)
            if not self._members[key]:
                del self._members[key]
        self.add(member, new_keys - old_keys)
