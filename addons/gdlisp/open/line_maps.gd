@tool
extends RefCounted
## Which lines of a script and of its source belong together. Lines count from 1, and 0 is none.

const Generated := preload("../files/generated.gd")
const Requests := preload("../command/requests.gd")

## Why the last map that was missing could not be had.
static var problem := ""
static var _maps := {}


## The line and column in the source.
static func place(script: String, line: int) -> Vector2i:
	var places: Array = _map(script).places
	if not places:
		return Vector2i(0, 1)
	var found: Array = places[clampi(line, 1, places.size()) - 1]
	return Vector2i(found[0], found[1])


## Where a breakpoint on a line of the source stops the game.
static func stop(script: String, source_line: int) -> int:
	var stops: Array = _map(script).stops
	return int(stops[source_line - 1]) if source_line <= stops.size() else 0


## The first line that a line of the source made, or else that the nearest one above it did.
static func generated_line(script: String, source_line: int) -> int:
	var lines: Array = _map(script).places.map(func(found: Array) -> int: return int(found[0]))
	var made := lines.filter(func(line: int) -> bool: return line <= source_line)
	return lines.find(made.max()) + 1 if made else 1


## One request for many scripts costs little more than for one.
static func fetch(scripts: Array) -> void:
	var versions := {}
	for script: String in scripts:
		var version := [Generated.read(script), Generated.read(Generated.source_of(script))].hash()
		if _maps.get(script, {}).get("version") != version:
			versions[script] = version
	if not versions:
		return
	var answer := Requests.ask("line-maps", {"scripts": versions.keys()})
	problem = answer.get("problem", "The script is not what its source compiles to now.")
	for script: String in versions:
		_maps[script] = answer.get("maps", {}).get(script, {"places": [], "stops": []})
		_maps[script].version = 0 if answer.has("problem") else versions[script]


static func _map(script: String) -> Dictionary:
	fetch([script])
	return _maps[script]
