extends Node

export var radius := 1.0 setget __set_radius
export(int, 0, 10) var lives: int = 3 setget __set_lives, __get_lives
export var title := "a" setget set_title, get_title

func __set_radius(value):
	radius = max(value, 0.0)

func __get_lives():
	return lives

func __set_lives(value):
	lives = value

func set_title(value: String) -> void:
	title = value.to_upper()

func get_title() -> String:
	return title
