class_name Documented
extends Node
## A door.
##
## It opens.

## When it has opened.
signal opened

## How it stands.
enum State {
	## Not open.
	SHUT,
	OPEN,
}

## In degrees.
const WIDEST = 90

@export_group("Motion")
## Degrees in a second.
## Keep it in [lb]0, 90], or [lb]b]else[lb]/b].
## [i][/i]@deprecated is only a word here.
@export var speed := 45.0

## Opens it.
@rpc
func open() -> void:
	opened.emit()

## Twice the number.
static func double(n: int) -> int:
	return 2 * n

## What it turns on.
class Hinge extends RefCounted:
	## Whether it squeaks.
	var rusty := false
