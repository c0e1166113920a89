"""Seeded random programs, on which the macro evaluator and the engines must agree.

Every program ends, meets no run-time error, and prints one line: its value and the trace of its effects in order.
`project/` holds the files that they all share.
"""
