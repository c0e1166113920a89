@tool
extends EditorDebuggerPlugin
## Tells running games to reload scripts, as the editor does when it saves one itself.


func send(paths: Array) -> void:
	var settings := EditorInterface.get_editor_settings()
	# This is Debug > Synchronize Script Changes.
	if not settings.get_project_metadata("debug_options", "run_reload_scripts", true):
		return
	for session: EditorDebuggerSession in get_sessions():
		if session.is_active():
			session.send_message("reload_scripts", paths)
