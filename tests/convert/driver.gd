## Runs each case's `main.gd`, and then prints the interface of each of its scripts.
extends SceneTree

const Interface = preload("interface.gd")


func _initialize() -> void:
	await process_frame
	for folder in DirAccess.get_directories_at("res://cases"):
		printerr("@@ ", folder)
		var script: Script = load("res://cases/%s/main.gd" % folder)
		if script and script.can_instantiate():
			var main: Object = script.new()
			if main is Node:
				root.add_child(main)
			await main.run()
			if main is Node:
				main.free()
		printerr("@@ ", folder, " interface")
		for file in DirAccess.get_files_at("res://cases/" + folder):
			if file.ends_with(".gd"):
				printerr("\n".join(Interface.of(load("res://cases/%s/%s" % [folder, file]), file + " ")))
	printerr("@@ end")
	quit()
