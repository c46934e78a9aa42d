"""Multiple-choice models, after Y.-H. Wan, Stanford report SOL 86-5 (1986)."""
