"""The logics that a script may set, and the names that each takes for itself."""

import re
from typing import NamedTuple

from harrison.errors import HarrisonError
from harrison.syntax.nodes import INT, REAL, Sort

_NAME = r"(?:QF_)?(?P<arrays>AX|A)?(?:UF)?(?P<numbers>[LN]I?R?A|[IR]DL)?"
_UNSUPPORTED = {"BV": "bit-vectors", "FP": "floating-point numbers", "DT": "datatypes", "_S": "strings"}
_CORE = frozenset(["true", "false", "not", "and", "or", "xor", "=>", "=", "distinct", "ite"])
_NUMBERS = frozenset(["+", "-", "*", "<", "<=", ">", ">="])
_CONVERSIONS = frozenset(["to_real", "to_int", "is_int"])
_FUNCTIONS_OF = {
    "Int": _NUMBERS | {"div", "mod", "abs"},
    "Real": _NUMBERS | {"/"},
    "Array": frozenset(["select", "store"]),
}
THEORY_FUNCTIONS = _CONVERSIONS.union(*_FUNCTIONS_OF.values())


class Logic(NamedTuple):
    """A script may go beyond its logic, as Z3 lets it, but may not declare the logic's names."""

    name: str
    sorts: frozenset[str]
    functions: frozenset[str]
    numerals: Sort | None  # None if arithmetic is refused


# Without `set-logic`, a script's own `abs` or `select` hides the theory's.
NO_LOGIC = Logic("ALL", frozenset(["Bool", *_FUNCTIONS_OF]), _CORE, INT)


def logic_named(name: str) -> Logic:
    parts = re.fullmatch(_NAME, "AUFLIRA" if name in ("ALL", "QF_ALL", "ALL_SUPPORTED") else name)
    if not parts or name == "QF_":
        causes = [f": it has {theory}" for code, theory in _UNSUPPORTED.items() if code in name]
        raise HarrisonError(f"the logic {name} is not supported" + "".join(causes[:1]))
    numbers = parts["numbers"] or ""
    has = {"Int": "I" in numbers, "Real": "R" in numbers, "Array": bool(parts["arrays"])}
    sorts = [sort for sort in has if has[sort]]
    functions = _CORE.union(*[_FUNCTIONS_OF[sort] for sort in sorts])
    if has["Int"] and has["Real"]:
        functions |= _CONVERSIONS
    numerals = None if name in ("QF_UF", "QF_AX") else REAL if has["Real"] and not has["Int"] else INT
    return Logic(name, frozenset(["Bool", *sorts]), functions, numerals)
