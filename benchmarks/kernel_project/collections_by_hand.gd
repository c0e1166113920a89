static func score(items: Array[int], factor: int) -> int:
	var scaled: Array[int] = []
	for x in items:
		scaled.append(x * factor)
	var kept: Array[int] = []
	for x in scaled:
		if x % 3 == 0:
			kept.append(x)
	var sum := 0
	for x in kept:
		sum += x
	return sum


static func run(items: Array[int]) -> int:
	var sum := 0
	for factor in range(1, 13):
		sum += score(items, factor)
	return sum
