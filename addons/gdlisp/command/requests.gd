@tool
extends RefCounted
## Asks `gdlisp edit` for whatever needs an understanding of Lisp.

const Locator := preload("locator.gd")
const Process := preload("process.gd")


## Waits for the answer. It has a `problem`, which is a sentence for the user, if nothing was done.
static func ask(request: String, fields: Dictionary) -> Dictionary:
	var program := Locator.find()
	if not program:
		return {"problem": Locator.explain_missing()}
	var folder := EditorInterface.get_editor_paths().get_project_settings_dir()
	var path := ProjectSettings.globalize_path(folder.path_join("gdlisp_request.json"))
	var file := FileAccess.open(path, FileAccess.WRITE)
	if not file:
		return {"problem": "%s cannot be written." % path}
	file.store_string(JSON.stringify(fields))
	file.close()
	var project := ProjectSettings.globalize_path("res://")
	var result := Process.run(program, ["edit", request, path, "--project", project])
	DirAccess.remove_absolute(path)
	var json := JSON.new()
	if result.code != 0 or json.parse(result.output.rsplit("\n", true, 1)[-1]) != OK:
		return {"problem": Process.summary(result)}
	return json.data


static func global_classes() -> Array:
	var classes := ProjectSettings.get_global_class_list()
	return classes.map(func(entry: Dictionary) -> String: return entry["class"])
