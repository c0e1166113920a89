extends Node

var scripts = []


func _ready():
	var support = load("res://support.gd")
	scripts = [load("res://gate.gd"), load("res://typed.gd")]
	var plan = load("res://plan.gd")
	for folder in plan.FOLDERS:
		print("@@", folder)
		scripts.append(load("res://" + folder + "/main.gd"))
		if plan.RUNS:
			support.begin()
			start(scripts.back())
			support.report()
	print("@@end")
	get_tree().quit()


# An error ends only this function.
func start(script):
	script.start()
