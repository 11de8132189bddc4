"""Congruence closure in five designs. `harrison.closure.designs` has the protocol that they share."""
