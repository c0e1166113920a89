tool
extends Reference
# The project's watcher: the editor's own child, or one that was started outside it.

signal died(was_ours)

const Process := preload("process.gd")

# Asking Windows about a process is slow.
var _probe_pause := 2000 if OS.get_name() == "Windows" else 250
var _probe := Thread.new()
var _probed_at := 0
var _child := 0
# The process that the status file names. On Windows that is not the child, which is a launcher.
var _pid := 0
var _is_alive := false


# Whether the status file comes from a watcher that lives.
func is_running() -> bool:
	return _is_alive


func is_ours() -> bool:
	return _child > 0


func start(program: String) -> void:
	if is_ours():
		return
	var project := ProjectSettings.globalize_path("res://")
	_child = OS.execute(program, ["watch", project, "--parent", str(OS.get_process_id())], false)
	if not is_ours():
		emit_signal("died", true)


func stop() -> void:
	_finish_probe()
	if is_ours():
		Process.end(_child)
		_child = 0
		_is_alive = false


func poll(status_pid: int) -> void:
	if status_pid > 0 and status_pid != _pid:
		_finish_probe()
		_pid = status_pid
		_is_alive = _pid == _child or Process.is_watcher(_pid)
	if is_ours():
		_poll_child()
	elif _is_alive:
		_poll_outsider()


func _poll_child() -> void:
	if OS.is_process_running(_child):
		return
	_child = 0
	# The child also ends when another watcher was there first.
	_is_alive = _pid > 0 and Process.is_watcher(_pid)
	if not _is_alive:
		emit_signal("died", true)


func _poll_outsider() -> void:
	if _probe.is_alive():
		return
	if _probe.is_active():
		_is_alive = _probe.wait_to_finish()
		_probed_at = OS.get_ticks_msec()
		if not _is_alive:
			emit_signal("died", false)
	elif OS.get_ticks_msec() - _probed_at > _probe_pause:
		_probe.start(self, "_is_watcher", _pid)


func _is_watcher(pid: int) -> bool:
	return Process.is_watcher(pid)


func _finish_probe() -> void:
	if _probe.is_active():
		_probe.wait_to_finish()
