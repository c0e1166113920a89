extends Node2D

signal fired(target)

enum Mode { IDLE, AIMING, BROKEN = 9 }
const RANGE = 120.0

@export_range(0, 2) var reload_time = 0.5
var mode = Mode.IDLE
var clock = 0.0
var targets = []
var is_broken: get = __get_is_broken


static func threat(distance, health):
	if health <= 0:
		return 0
	elif distance < RANGE and health > 50:
		return 2
	else:
		return 1


static func make_counter():
	var count = [0]
	var lambda = func():
		count[0] += 1
		return count[0]
	return lambda


func __get_is_broken():
	return mode == Mode.BROKEN


func _process(delta) -> void:
	if not is_broken:
		clock += delta
		if clock >= reload_time:
			clock -= reload_time
			fire()


func in_range():
	var kept: Array = []
	for target in targets:
		if position.distance_to(target.position) < RANGE:
			kept.append(target)
	return kept


func fire():
	for target in in_range():
		rotation = (target.position - position).angle()
		emit_signal("fired", target)
		mode = Mode.AIMING
