static func fib(n):
	if n < 2:
		return n
	return fib(n - 1) + fib(n - 2)


static func run():
	return fib(20)
