"""Looking at the procedures: their steps, their reasons in words, and their costs side by side."""
