"""Cell formulas, evaluated to constants and linear expressions."""
