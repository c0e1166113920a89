enum State { IDLE, PATROL, CHASE, ATTACK }
enum Lamp { RED, GREEN, AMBER }


class Guard:
	var state := State.IDLE
	var attacks := 0

	func step(tick: int) -> void:
		if state == State.IDLE:
			if tick % 3 == 0:
				state = State.PATROL
		elif state == State.PATROL:
			state = State.CHASE if tick % 2 == 0 else State.IDLE
		elif state == State.CHASE:
			state = State.ATTACK
		elif state == State.ATTACK:
			attacks += 1
			state = State.IDLE


static func next_light(light: Lamp) -> Lamp:
	match light:
		Lamp.RED:
			return Lamp.GREEN
		Lamp.GREEN:
			return Lamp.AMBER
		_:
			return Lamp.RED


static func run(_items: Array[int]) -> int:
	var guard := Guard.new()
	var light := Lamp.RED
	var greens := 0
	for tick in 6000:
		guard.step(tick)
		light = next_light(light)
		if light == Lamp.GREEN:
			greens += 1
	return guard.attacks + greens
