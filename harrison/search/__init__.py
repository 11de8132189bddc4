"""Case analysis: the SAT core, and four ways to combine it with a theory."""
