extends Node

signal hit(amount, by)

enum Mode { IDLE, RUN }
enum { LOW, HIGH = 4 }

const SCALE: float = 2.0
const TOP = HIGH + 1

var count: int
var ids: Array = [1, 2]
var nodes: Dictionary = {}
var mode: int = Mode.RUN
var anything = 1

func poke() -> void:
	count += 1

func heal(amount: int = 5, tags = [], source = null) -> int:
	return amount + tags.size() + (1 if source else 0)

class Tool extends Reference:
	enum Size { SMALL, LARGE }

	class Handle extends Reference:
		var length: int = 2
