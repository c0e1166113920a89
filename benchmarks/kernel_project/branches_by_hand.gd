static func classify(x: int, y: int) -> int:
	if x > 50 and y < 20:
		return 1
	elif x == y or x % 7 == 0:
		return 2
	elif 10 <= x and x <= 40 and (y < 5 or y > 90):
		return 3
	elif not (x < y or y > 60):
		return 4
	return 5


static func run(_items: Array[int]) -> int:
	var sum := 0
	for x in 100:
		for y in 100:
			sum += classify(x % 100, y % 100)
	return sum
