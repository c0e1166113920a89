"""Asks Godot 4 which characters it takes for look-alikes of the letters in its keywords."""

from pathlib import Path

from tests.support.godot import run_script

_PROGRAM = """
func main():
\tvar letters = PackedStringArray(Array("abcdefghijklnopqrstuvwxyzAFNOPTU_".split()) + ["rn"])
\tvar server = TextServerManager.get_primary_interface()
\tfor code in range(0x30, 0xD800) + range(0xE000, 0x20000):
\t\tif server.is_valid_identifier("a" + char(code)):
\t\t\tvar index = server.is_confusable(char(code), letters)
\t\t\tif index >= 0 and letters[index] != char(code):
\t\t\t\tprints(code, letters[index])
"""


def find_look_alikes(scratch: Path) -> dict[str, list[int]]:
    """The code points that pass for each letter."""
    found: dict[str, list[int]] = {}
    for code, letter in map(str.split, run_script(4, scratch, _PROGRAM).splitlines()):
        found.setdefault(letter, []).append(int(code))
    return found
