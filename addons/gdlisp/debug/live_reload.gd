@tool
extends RefCounted
## Tells a running game to reload scripts, as the editor does when it saves one itself.
##
## The game keeps only the last such message until its next frame, and while it is stopped it has
## none. So each message repeats the scripts that the game may not have reloaded yet.

## The game reports its performance once a second, and only between frames.
const SIGN_OF_A_FRAME := "performance:profile_frame"
## The first may have been on its way already.
const SIGNS_NEEDED := 2

var _session: EditorDebuggerSession
var _unconfirmed := {}
var _signs := 0


func _init(session: EditorDebuggerSession) -> void:
	_session = session
	session.stopped.connect(_forget)


## This is Debug > Synchronize Script Changes.
static func is_wanted() -> bool:
	var settings := EditorInterface.get_editor_settings()
	return settings.get_project_metadata("debug_options", "run_reload_scripts", true)


func send(paths: Array) -> void:
	if _session.is_active():
		for path: String in paths:
			_unconfirmed[path] = true
		_signs = 0
		_session.send_message("reload_scripts", _unconfirmed.keys().filter(FileAccess.file_exists))


func on_message(message: String, _data: Array) -> void:
	if message == SIGN_OF_A_FRAME:
		_signs += 1
		if _signs >= SIGNS_NEEDED:
			_unconfirmed.clear()


func _forget() -> void:
	_unconfirmed.clear()
