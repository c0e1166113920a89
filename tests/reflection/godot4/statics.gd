@static_unload
extends RefCounted

static var count := 0
static var names: Array[String] = ["a"]
static var limit = 3:
	set(value):
		limit = maxi(value, 0)
static var named = 1: set = set_named

static func _static_init():
	count = 1

static func set_named(value):
	named = value
	return value

static func get_name():
	return "ours"
