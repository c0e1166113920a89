"""`gdlisp convert` on a made-up game, from starting the process to its end."""

import shutil
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from benchmarks.figures import Figure, command_seconds, medians
from tests.support.godot import write_files, write_project

_LINES = 50_000
_METHOD_SETS = 8
_HEAD = """class_name Unit{n}
extends {parent}
## A unit of the benchmark's game.

signal changed_{n}(amount: int)

enum Mode{n} {{ IDLE, WALK, FLEE }}
const SPEED_{n} := {n}.5

@export var health_{n} := 100:
	set(value):
		health_{n} = clampi(value, 0, 100)
		changed_{n}.emit(health_{n})
var mode_{n} := Mode{n}.IDLE
var friends_{n}: Array[Unit{other}] = []
"""
_METHODS = """

## Moves towards the nearest friend.
func step_{n}_{m}(delta: float, hurry := false) -> void:
	var nearest: Unit{other} = null
	var best := INF
	for friend in friends_{n}:
		var distance := position.distance_to(friend.position)
		if distance < best and friend.health_{other} > 0:
			best = distance
			nearest = friend
	if not nearest:
		return

	match mode_{n}:
		Mode{n}.IDLE:
			health_{n} += 1 # Rest.
		Mode{n}.WALK, Mode{n}.FLEE:
			position += position.direction_to(nearest.position) * SPEED_{n} * delta * (2 if hurry else 1)


func report_{n}_{m}(prefix):
	var names = friends_{n}.filter(func(each): return each.visible).map(func(each): return each.name)
	if names.is_empty():
		return "%s is alone" % [prefix]
	return {{"who": prefix, "with": names, "where": position.round()}}
"""


def figures(scratch: Path) -> Iterator[Figure]:
    whole, fifth = medians(3, partial(_seconds, scratch, _LINES), partial(_seconds, scratch, _LINES // 5))
    yield Figure("`convert`, 50,000 lines of GDScript", whole, "s", "10,000 lines", fifth, 5.5)


def _script(n: int, count: int) -> str:
    names = {"n": n, "other": (n * 7 + 1) % count, "parent": f"Unit{n - 1}" if n % 4 else "Node2D"}
    return _HEAD.format(**names) + "".join(_METHODS.format(m=m, **names) for m in range(_METHOD_SETS))


def _seconds(scratch: Path, lines: int) -> float:
    project = scratch / "converted"
    shutil.rmtree(project, ignore_errors=True)
    write_project(project, 4)
    count = -(-lines // _script(0, 1).count("\n"))
    write_files(project, {f"units/unit_{n}.gd": _script(n, count) for n in range(count)})
    return command_seconds([sys.executable, "-m", "gdlisp_watch", "convert", project])
