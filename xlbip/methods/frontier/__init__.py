"""Nondominated points of several objectives. `search.py` runs the algorithms, one to a file."""
