@tool
extends RefCounted
## Runs other programs, and hides how the systems differ.

const MOST_OUTPUT_LINES := 8
## The commands that watch a project.
const WATCHING: Array[String] = ["watch", "run"]
const ENCODING_VARIABLE := "GDLISP_OUTPUT_ENCODING"


## Godot decodes a child's output in the ANSI code page on Windows, so `gdlisp` must write that.
static func ask_for_readable_output(is_wanted: bool) -> void:
	if OS.get_name() == "Windows" and is_wanted:
		OS.set_environment(ENCODING_VARIABLE, "mbcs")
	elif OS.get_name() == "Windows":
		OS.unset_environment(ENCODING_VARIABLE)


## Waits for a program, and gives `{code, output}`. Any thread may call it.
static func run(program: String, arguments: Array) -> Dictionary:
	var output := []
	var code := OS.execute(_escape(program), arguments.map(_escape), output, true)
	return {"code": code, "output": "".join(output).replace("\r", "").strip_edges()}


## Why a `gdlisp` command could not do its work, or "". Errors in the sources are not such a reason.
static func failure(result: Dictionary) -> String:
	if result.code == 0 or (result.code == 1 and "Traceback (most recent" not in result.output):
		return ""
	return summary(result)


static func summary(result: Dictionary) -> String:
	if not result.output:
		return "The command ended with exit code %d." % result.code
	var lines: PackedStringArray = result.output.split("\n")
	var is_traceback := lines[0].begins_with("Traceback")
	return lines[-1] if is_traceback else "\n".join(lines.slice(0, MOST_OUTPUT_LINES))


## `OS.is_process_running` only knows the editor's children, and a process id may be used again.
static func is_watcher(pid: int) -> bool:
	match OS.get_name():
		"Windows":
			var task: String = run("tasklist", ["/NH", "/FI", "PID eq %d" % pid]).output.to_lower()
			return "python" in task or "gdlisp" in task
		"Linux":
			var file := FileAccess.open("/proc/%d/cmdline" % pid, FileAccess.READ)
			while file and not file.eof_reached():
				if file.get_line() in WATCHING:  # A line ends at the zero after each argument.
					return true
			return false
	var words: String = run("ps", ["-ww", "-o", "command=", "-p", str(pid)]).output
	return WATCHING.any(func(command: String) -> bool: return command in words.split(" "))


## Ends a child of the editor. `OS.kill` gives it no time to tidy up, so that comes last.
static func end(pid: int) -> void:
	if OS.get_name() != "Windows":
		OS.execute("/bin/sh", ["-c", "kill %d" % pid])
		var deadline := Time.get_ticks_msec() + 2000
		while OS.is_process_running(pid) and Time.get_ticks_msec() < deadline:
			OS.delay_msec(5)
	if OS.is_process_running(pid):
		OS.kill(pid)


## Outside Windows, Godot puts each argument in double quotes and gives the line to a shell.
static func _escape(argument: String) -> String:
	if OS.get_name() != "Windows":
		for special: String in ["\\", '"', "$", "`"]:
			argument = argument.replace(special, "\\" + special)
	return argument
