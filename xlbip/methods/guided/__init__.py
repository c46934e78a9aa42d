"""Guided search: improve or repair an integer plan one explained move at a time.

After Y. Zare Mehrjerdi, "A Heuristic Approach for Solving LIP with the Optional Feasible or
Infeasible Initial Solution Points", IJIEPR 23(1), 2012. docs/guided-search.md gives our reading.
"""
