static func fib(n: int) -> int:
	if n < 2:
		return n
	return fib(n - 1) + fib(n - 2)


static func run(_items: Array[int]) -> int:
	return fib(20)
