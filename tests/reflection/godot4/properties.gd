extends Node

var _health = 10
@export_range(0, 100) var health: int: get = __get_health, set = __set_health

func __get_health() -> int:
	return _health

func __set_health(value: int):
	_health = value
