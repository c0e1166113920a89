@tool
extends Node
## Follows the status file and runs the commands that build. It holds all that the dock shows.

signal changed
signal status_changed(status: Status)

const Locator := preload("../command/locator.gd")
const Process := preload("../command/process.gd")
const Status := preload("status.gd")
const Watcher := preload("watcher.gd")

const NOT_PLAYED := "The game did not start, because the build failed."
const RUNTIME := "res://GDLisp.gd"
const POLL_MSEC := 40
## `--import` is hidden from scripts, but it quits as soon as the first scan is over.
const FRAMES_AFTER_SCAN := 10
const WAIT_MSEC := 30_000
const READING_MSEC := 10_000

var status := Status.new()
var watcher := Watcher.new()
## What the user should know or do, until the next build or button.
var notice := ""

var _job := Thread.new()
var _frames_to_start := FRAMES_AFTER_SCAN
var _polled_at := 0
var _keep_notice_until := 0
var _shown := []


func _ready() -> void:
	watcher.died.connect(_on_watcher_died)
	set_process(not is_exporting())
	# A headless editor may be an `--import`, which must leave the scripts as they are.
	if is_processing() and DisplayServer.get_name() != "headless":
		_build_if_new()


func _exit_tree() -> void:
	watcher.stop()
	if _job.is_started():
		_job.wait_to_finish()


func _process(_delta: float) -> void:
	if _frames_to_start > 0 and not EditorInterface.get_resource_filesystem().is_scanning():
		_frames_to_start -= 1
		if _frames_to_start == 0:
			start()
	if Time.get_ticks_msec() - _polled_at >= POLL_MSEC:
		_poll()


static func is_exporting() -> bool:
	var arguments := Array(OS.get_cmdline_args())
	return arguments.any(func(argument: String) -> bool: return argument.begins_with("--export"))


## One of the keys of the dock's STATES.
func state() -> String:
	if is_busy():
		return "building"
	if watcher.is_running():
		return status.state if status.state else "unknown"
	return "starting" if watcher.is_ours() else "stopped"


func is_busy() -> bool:
	return _job.is_started()


func start() -> void:
	_poll()
	# A live process id proves nothing, as ids are used again. If a watcher runs, ours ends at once.
	var program := Locator.find() if watcher.is_running() else _find_program()
	if program:
		watcher.start(program)


func stop() -> void:
	watcher.stop()
	notify("")


func rebuild() -> void:
	_start_job(["sync", "--force"])


func adopt() -> void:
	_start_job(["sync", "--adopt"])


## Waits until the scripts are up to date, and tells whether that went without errors.
func finish() -> bool:
	var program := _find_program()
	if not program:
		return _wait_for_outside_watcher()
	# Play has just saved files that the watcher may not have seen yet. `sync` waits its turn.
	var result := Process.run(program, ["sync", ProjectSettings.globalize_path("res://")])
	_poll()
	notify(Process.failure(result))
	return result.code == 0


func refuse_play() -> void:
	notify((notice + "\n" + NOT_PLAYED).strip_edges())


## As `notify`, but it outlasts the builds that the same gesture causes.
func tell(text: String) -> void:
	notify(text)
	_keep_notice_until = Time.get_ticks_msec() + READING_MSEC


func notify(text: String) -> void:
	notice = text
	_keep_notice_until = 0
	changed.emit()


## The editor is about to open scenes, which it cannot do while their scripts are missing.
func _build_if_new() -> void:
	if FileAccess.file_exists(RUNTIME):
		return
	_start_job(["sync"])
	var deadline := Time.get_ticks_msec() + WAIT_MSEC
	while _job.is_alive() and Time.get_ticks_msec() < deadline:
		OS.delay_msec(POLL_MSEC)


func _poll() -> void:
	_polled_at = Time.get_ticks_msec()
	var is_new := status.refresh()
	watcher.poll(status.pid)
	if is_new:
		if watcher.is_running() and _polled_at > _keep_notice_until:
			# The watcher may report the errors that stopped Play only after Play has.
			var is_refused: bool = notice.ends_with(NOT_PLAYED) and status.state != "ok"
			notice = NOT_PLAYED if is_refused else ""
		status_changed.emit(status)
	if is_busy() and not _job.is_alive():
		notice = "\n".join([notice, Process.failure(_job.wait_to_finish())]).strip_edges()
	var shown := [state(), watcher.is_ours(), notice]
	if is_new or shown != _shown:
		_shown = shown
		changed.emit()


func _find_program() -> String:
	var program := Locator.find()
	notify("" if program else Locator.explain_missing())
	return program


func _start_job(arguments: Array) -> void:
	var program := "" if is_busy() else _find_program()
	if program:
		_job.start(
			Process.run.bind(program, arguments + [ProjectSettings.globalize_path("res://")])
		)


## With no watcher either, the committed scripts are all there is, and they may be played.
func _wait_for_outside_watcher() -> bool:
	var deadline := Time.get_ticks_msec() + WAIT_MSEC
	_poll()
	while state() == "building" and Time.get_ticks_msec() < deadline:
		OS.delay_msec(POLL_MSEC)
		_poll()
	return state() not in ["building", "failed"]


func _on_watcher_died(was_ours: bool) -> void:
	if not was_ours:
		notify("The watcher that was started outside the editor has ended. Press Start to run one.")
		return
	# Whatever keeps the watcher from starting also stops `check`, whose words can be read.
	_start_job(["check"])
	if is_busy():
		notify("The watcher (%s) ended unexpectedly. Press Start to run it again." % Locator.find())
