extends Reference

const Support = preload("res://support.gd")

var count: int = 0
var ratio: float = 0.5
var spot := Vector2(1, 2)
var levels: Array = [1, 2, 3]


static func double(n: int) -> int:
	return 2 * n


func hook(n: int) -> int:
	return n + 1


func run(n: int) -> int:
	return Support.note(hook(n))


func poke(n: int) -> void:
	count = Support.note(n)


func slow(n: int):
	return yield(Support.pause(n), "completed") + count


func total(numbers: Array) -> int:
	return Support.digest(numbers)


func call_back(function: Object, n: int) -> int:
	return function.call_func(n)


func scaled(n: int, factor: int = 3) -> int:
	return n * factor


func scaled_as_usual(n: int) -> int:
	return scaled(n)
