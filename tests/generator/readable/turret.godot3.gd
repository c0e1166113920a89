extends Node2D
# warnings-disable

signal fired(target)

const _GDLisp = preload("res://GDLisp.gd")

enum Mode { IDLE, AIMING, BROKEN = 9 }
const RANGE = 120.0

export(float, 0, 2) var reload_time = 0.5
var mode = Mode.IDLE
var clock = 0.0
var targets = []
var is_broken setget , __get_is_broken


static func threat(distance, health):
	if health <= 0:
		return 0
	elif distance < RANGE and health > 50:
		return 2
	else:
		return 1


static func make_counter():
	var count = [0]
	return __make_counter_lambda.new(count)


func __get_is_broken():
	return mode == Mode.BROKEN


func _process(delta):
	if not self.is_broken:
		clock += delta
		if clock >= reload_time:
			clock -= reload_time
			fire()


func in_range():
	var kept = []
	for target in targets:
		if position.distance_to(target.position) < RANGE:
			kept.append(target)
	return kept


func fire():
	for target in in_range():
		rotation = (target.position - position).angle()
		emit_signal("fired", target)
		mode = Mode.AIMING


class __make_counter_lambda extends _GDLisp.Function:
	var count

	func _init(__0):
		count = __0

	func call_func():
		count[0] += 1
		return count[0]
