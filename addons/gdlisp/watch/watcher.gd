@tool
extends RefCounted
## The project's watcher: the editor's own child, or one that was started outside it.

signal died(was_ours: bool)

const Process := preload("../command/process.gd")

## Asking Windows about a process is slow.
var _probe_pause := 2000 if OS.get_name() == "Windows" else 250
var _probe := Thread.new()
var _probed_at := 0
var _child := 0
## The process that the status file names. On Windows that is not the child, which is a launcher.
var _pid := 0
var _is_alive := false


## Whether the status file comes from a watcher that lives.
func is_running() -> bool:
	return _is_alive


func is_ours() -> bool:
	return _child > 0


func start(program: String) -> void:
	if is_ours():
		return
	var project := ProjectSettings.globalize_path("res://")
	_child = OS.create_process(program, ["watch", project, "--parent", str(OS.get_process_id())])
	if not is_ours():
		died.emit(true)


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
		died.emit(true)


func _poll_outsider() -> void:
	if _probe.is_alive():
		return
	if _probe.is_started():
		_is_alive = _probe.wait_to_finish()
		_probed_at = Time.get_ticks_msec()
		if not _is_alive:
			died.emit(false)
	elif Time.get_ticks_msec() - _probed_at > _probe_pause:
		_probe.start(Process.is_watcher.bind(_pid))


func _finish_probe() -> void:
	if _probe.is_started():
		_probe.wait_to_finish()
