"""Seeded random programs, on which the macro evaluator, Godot 4 and Godot 3 must agree.

Every program ends, meets no run-time error, and gives one string: its value and the trace of its effects in order.
"""
