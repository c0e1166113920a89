extends RefCounted

var amount = 0

func _init(first = 1, ...more):
	amount = first + len(more)

func heal(amount: int = 5, scale: float = 1.5, tags = [], source = null) -> int:
	return amount + int(scale) + len(tags) + (1 if source else 0)

func box(width, height = width * 2, corner = Vector2.ZERO):
	return [width, height, corner]

func log_all(level: int, ...parts) -> void:
	print(level, parts)

func ignore(delta, range) -> void:
	pass

static func sum(start = 0, ...others):
	return start + len(others)
