extends SceneTree
# Plays the template's game through the keyboard, and prints what a player would see.

const STARS_TO_CATCH := 5
const MOST_FRAMES := 6000

var held := KEY_NONE


func _initialize() -> void:
	seed(7)
	change_scene_to_file(ProjectSettings.get_setting("application/run/main_scene"))
	await scene_changed
	report("start")
	var touched := []
	current_scene.get_node("Player").area_entered.connect(func(thing): touched.append(thing.deadly))
	await chase(false, func(): return touched.count(false) == STARS_TO_CATCH or true in touched)
	await tap(KEY_SPACE)
	report("caught %d" % touched.count(false))
	await chase(true, func(): return true in touched)
	report("crashed after %d" % touched.count(false))

	var place: Vector2 = current_scene.get_node("Player").position
	hold(KEY_LEFT if place.x > 400 else KEY_RIGHT)
	await create_timer(5).timeout
	hold(KEY_NONE)
	var moved: bool = current_scene.get_node("Player").position != place
	report("later, moved %s, falling %d" % [moved, current_scene.get_node("Sky").get_child_count()])
	await tap(KEY_SPACE)
	report("again")
	quit()


func _process(_delta: float) -> bool:
	return Engine.get_process_frames() > MOST_FRAMES


func report(moment: String) -> void:
	var hud := current_scene.get_node("Hud")
	print("%s: %s%s" % [moment, hud.get_node("Score").text, ", game over" if hud.get_node("GameOver").visible else ""])


# Steers for the lowest thing of one kind, and away from a rock that is not wanted.
func chase(deadly: bool, is_done: Callable) -> void:
	var player: Node2D = current_scene.get_node("Player")
	while not is_done.call():
		var goal := 400 + 300 * sin(Engine.get_physics_frames() / 60.0) if deadly else player.position.x
		var things := current_scene.get_node("Sky").get_children()
		things.reverse()
		for thing: Node2D in things:
			if thing.deadly == deadly and thing.monitorable and thing.position.y < player.position.y:
				goal = thing.position.x
		for thing: Node2D in things:
			var gap := player.position - thing.position
			if thing.deadly and not deadly and gap.y > -50 and gap.y < 130 and absf(gap.x) < 100:
				goal = player.position.x + signf(gap.x) * 100
		var way := goal - player.position.x
		hold(KEY_NONE if absf(way) < 10 else KEY_LEFT if way < 0 else KEY_RIGHT)
		await physics_frame
	hold(KEY_NONE)


func tap(key: Key) -> void:
	hold(key)
	await create_timer(0.1).timeout
	hold(KEY_NONE)


func hold(key: Key) -> void:
	if key == held:
		return
	for each: Key in [held, key]:
		if each != KEY_NONE:
			var event := InputEventKey.new()
			event.physical_keycode = each
			event.pressed = each == key
			Input.parse_input_event(event)
	held = key
