tool
extends Node
# Follows the status file and runs the commands that build. It holds all that the dock shows.

signal changed
signal status_changed(status)

const Locator := preload("locator.gd")
const Process := preload("process.gd")
const Status := preload("status.gd")
const Watcher := preload("watcher.gd")

const NOT_PLAYED := "The game did not start, because the build failed."
const RUNTIME := "res://GDLisp.gd"
const POLL_MSEC := 40
# An editor that was told to `--quit` is gone by then.
const FRAMES_TO_START := 10
const WAIT_MSEC := 30_000

var status := Status.new()
var watcher := Watcher.new()
# What the user should know or do, until the next build or button.
var notice := ""

var _locator: Locator
var _job := Thread.new()
var _frames_to_start := FRAMES_TO_START
var _polled_at := 0
var _shown := []


func _init(locator: Locator) -> void:
	_locator = locator


func _ready() -> void:
	watcher.connect("died", self, "_on_watcher_died")
	set_process(not is_exporting())
	if is_processing():
		_build_if_new()


func _exit_tree() -> void:
	watcher.stop()
	if _job.is_active():
		_job.wait_to_finish()


func _process(_delta: float) -> void:
	if _frames_to_start > 0:
		_frames_to_start -= 1
		if _frames_to_start == 0:
			start()
	if OS.get_ticks_msec() - _polled_at >= POLL_MSEC:
		_poll()


static func is_exporting() -> bool:
	for argument in OS.get_cmdline_args():
		if argument.begins_with("--export"):
			return true
	return false


# One of the keys of the dock's STATES.
func state() -> String:
	if is_busy():
		return "building"
	if watcher.is_running():
		return status.state if status.state else "unknown"
	return "starting" if watcher.is_ours() else "stopped"


func is_busy() -> bool:
	return _job.is_active()


func start() -> void:
	_poll()
	# A live process id proves nothing, as ids are used again. If a watcher runs, ours ends at once.
	var program: String = _locator.find() if watcher.is_running() else _find_program()
	if program:
		watcher.start(program)


func stop() -> void:
	watcher.stop()
	notify("")


func rebuild() -> void:
	_start_job(["sync", "--force"])


func adopt() -> void:
	_start_job(["sync", "--adopt"])


# Waits until the scripts are up to date, and tells whether that went without errors.
func finish() -> bool:
	var program := _find_program()
	if not program:
		return _wait_for_outside_watcher()
	# Play has just saved files that the watcher may not have seen yet. `sync` waits its turn.
	var result := _run([program, ["sync"]])
	_poll()
	notify(Process.failure(result))
	return result.code == 0


func refuse_play() -> void:
	notify((notice + "\n" + NOT_PLAYED).strip_edges())


func notify(text: String) -> void:
	notice = text
	emit_signal("changed")


# The editor is about to open scenes, which it cannot do while their scripts are missing.
func _build_if_new() -> void:
	if File.new().file_exists(RUNTIME):
		return
	_start_job(["sync"])
	var deadline := OS.get_ticks_msec() + WAIT_MSEC
	while _job.is_alive() and OS.get_ticks_msec() < deadline:
		OS.delay_msec(POLL_MSEC)


func _poll() -> void:
	_polled_at = OS.get_ticks_msec()
	var is_new := status.refresh()
	watcher.poll(status.pid)
	if is_new:
		if watcher.is_running():
			# The watcher may report the errors that stopped Play only after Play has.
			var is_refused: bool = notice.ends_with(NOT_PLAYED) and status.state != "ok"
			notice = NOT_PLAYED if is_refused else ""
		emit_signal("status_changed", status)
	if is_busy() and not _job.is_alive():
		notice = (notice + "\n" + Process.failure(_job.wait_to_finish())).strip_edges()
	var shown := [state(), watcher.is_ours(), notice]
	if is_new or shown != _shown:
		_shown = shown
		emit_signal("changed")


func _find_program() -> String:
	var program := _locator.find()
	notify("" if program else _locator.explain_missing())
	return program


func _start_job(arguments: Array) -> void:
	var program := "" if is_busy() else _find_program()
	if program:
		_job.start(self, "_run", [program, arguments])


# A thread's function takes one value: here the program and its arguments.
func _run(command: Array) -> Dictionary:
	return Process.run(command[0], command[1] + [ProjectSettings.globalize_path("res://")])


# With no watcher either, the committed scripts are all there is, and they may be played.
func _wait_for_outside_watcher() -> bool:
	var deadline := OS.get_ticks_msec() + WAIT_MSEC
	_poll()
	while state() == "building" and OS.get_ticks_msec() < deadline:
		OS.delay_msec(POLL_MSEC)
		_poll()
	return not state() in ["building", "failed"]


func _on_watcher_died(was_ours: bool) -> void:
	if not was_ours:
		notify("The watcher that was started outside the editor has ended. Press Start to run one.")
		return
	# Whatever keeps the watcher from starting also stops `check`, whose words can be read.
	_start_job(["check"])
	if is_busy():
		notify(
			"The watcher (%s) ended unexpectedly. Press Start to run it again." % _locator.find()
		)
