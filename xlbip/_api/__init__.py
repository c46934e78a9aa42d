"""The functions that `import xlbip` offers."""
