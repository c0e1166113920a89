"""Classes, their methods and their instances."""
