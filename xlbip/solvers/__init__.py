"""One MILP or LP call, with its answer checked."""
