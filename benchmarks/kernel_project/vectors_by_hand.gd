const GRAVITY := Vector2(0, 9.8)


class Ball:
	var position := Vector2(0, 0)
	var velocity := Vector2(3, -20)

	func step(delta: float) -> void:
		velocity += GRAVITY * delta
		position += velocity * delta
		if position.y > 10:
			position.y = 10
			velocity.y *= -0.9


static func run(_items: Array[int]) -> int:
	var ball := Ball.new()
	for _frame in 10000:
		ball.step(0.016)
	return int(ball.position.x)
