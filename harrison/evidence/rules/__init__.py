"""The proof checker's rules that know a theory. None shares code with the solver for that theory."""
