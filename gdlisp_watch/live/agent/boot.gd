extends Object
## The engine reloads this script just after loading it, so the agent itself is in another.

@warning_ignore_start("inferred_declaration", "return_value_discarded", "unsafe_call_argument")
@warning_ignore_start("unsafe_cast", "unsafe_method_access", "unsafe_property_access")
@warning_ignore_start("shadowed_global_identifier")


static func _static_init() -> void:
	if EngineDebugger.is_active() and not EngineDebugger.has_capture("gdlisp"):
		preload("agent.gd").new().start()
