extends SceneTree
## Times the per-frame methods of a game's main scene: `godot --headless --path GAME --script THIS-FILE`.

const ROUNDS := 40
const FRAMES := 200


func _initialize() -> void:
	change_scene_to_file(ProjectSettings.get_setting("application/run/main_scene"))
	await create_timer(1).timeout
	var methods: Array[Callable] = []
	for node in root.find_children("*", "", true, false):
		for name: String in ["_process", "_physics_process"]:
			if node.get_script() and node.has_method(name):
				methods.append(Callable(node, name))
	var best := INF
	for _round in ROUNDS:
		await physics_frame
		var started := Time.get_ticks_usec()
		for _frame in FRAMES:
			for method in methods:
				method.call(1 / 60.0)
		best = minf(best, float(Time.get_ticks_usec() - started) / FRAMES)
	print("%d methods, %.1f microseconds a frame" % [methods.size(), best])
	quit()
