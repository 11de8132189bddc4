"""DPLL(T): the SAT core and the theories together."""
