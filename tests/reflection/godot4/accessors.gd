extends Node

@export var radius := 1.0:
	set(value):
		radius = maxf(value, 0.0)
var area: float:
	get:
		return radius * radius
@export_range(0, 10) var lives: int = 3:
	get:
		return lives
	set(value):
		if value != lives:
			lives = value
@export var title := "a": get = get_title, set = set_title

func set_title(value: String) -> void:
	title = value.to_upper()

func get_title() -> String:
	return title
