"""The algorithms. They see arrays and labels, never cells."""
