"""SMT-LIB 2.6 scripts: reading them, running their commands and writing the replies."""
