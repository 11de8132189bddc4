"""Stored pickles look for `Closure` under this module's name. Nothing else may import it."""

from harrison.api.closure import Closure as Closure
