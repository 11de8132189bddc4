"""Random quantified formulas as nested tuples, with their SMT-LIB text, formula text and meaning.

Few names are used, so that variables shadow each other and the constants.
"""

import operator
from functools import partial
from itertools import product

NAMES = "xyz"
DECLARATIONS = """
(declare-sort U 0) (declare-fun f (U) U) (declare-fun R (U U) Bool) (declare-fun p () Bool)
(declare-fun P (U) Bool) (declare-fun Q (U) Bool) (declare-fun S (U) Bool)
(declare-fun g (Int) Int) (declare-fun G (Int) Bool) (declare-fun t () (Array Int Int))
(declare-fun u () U) (declare-fun v () U) (declare-fun h (U) Int)
"""
CONNECTIVES = {"and": "&", "or": "|", "=>": "->", "iff": "<=>"}
MEANINGS = {
    "not": operator.not_,
    "and": operator.and_,
    "or": operator.or_,
    "=>": operator.le,
    "iff": operator.eq,
    "=": operator.eq,
    "ite": lambda c, s, t: s if c else t,
}


def formula(rng, depth, atom, quantify):
    """`atom(rng)` gives a leaf, and `quantify(rng, body)` a quantified formula."""
    if not depth:
        return atom(rng)
    part = partial(formula, rng, depth - 1, atom, quantify)
    kind = rng.choice([*CONNECTIVES, "not", "ite", *["quantifier"] * 6])
    if kind == "quantifier":
        return quantify(rng, (rng.choice(list(CONNECTIVES)), part(), rng.choice([part(), atom(rng)])))
    return (kind, *[part() for _ in range({"not": 1, "ite": 3}.get(kind, 2))])


def over(sort):
    return lambda rng, body: (rng.choice(["forall", "exists"]), rng.choice(NAMES), sort, body)


def monadic_atom(rng):
    x, y = rng.sample(NAMES, 2)
    return rng.choice([("P", x), ("Q", x), ("S", x), ("=", x, y)])


def relational_atom(rng):
    return rng.choice(
        [("R", *rng.choices(NAMES, k=2)), ("P", rng.choice(NAMES)), ("=", *rng.sample(NAMES, 2))]
    )


def first_order_atom(rng):
    name, *args = relational_atom(rng)
    return (name, *[rng.choice([x, x, ("f", x)]) for x in args])


def arithmetic_atom(sort, rng):
    x, y = rng.sample(NAMES, 2)
    left = ("+", ("*", rng.choice([-3, -2, -1, 1, 1, 2]), x), rng.randint(-3, 3))
    if sort == "Int" and rng.random() < 0.15:
        left = (rng.choice(["div", "mod"]), left, rng.choice([2, 3, -2]))
    elif rng.random() < 0.1:
        left = ("ite", ("<", x, y), left, y)
    right = rng.choice([y, ("*", 2, y), ("+", y, rng.choice(NAMES)), rng.randint(-3, 3)])
    return (rng.choice(["<", "<=", "="]), left, right)


def table_atom(rng):
    x, y = rng.sample(NAMES, 2)
    return rng.choice([("G", x), ("G", ("+", x, 1)), ("<", ("g", x), y), ("=", ("g", x), ("select", "t", y))])


def ranged(rng, body):
    x, low = rng.choice(NAMES), rng.randint(-1, 1)
    guard = ("and", ("<=", low, x), ("<", x, low + rng.randint(0, 4)))
    return rng.choice([("forall", x, "Int", ("=>", guard, body)), ("exists", x, "Int", ("and", guard, body))])


def many_sorted_atom(rng):
    u, v = rng.sample("uv", 2)
    x, y = rng.sample(NAMES, 2)
    return rng.choice(
        [("P", u), ("=", u, v), "p", ("<", x, ("ite", "p", y, 1)), ("<", ("h", u), x), ("G", x)]
    )


def many_sorted(rng, body):
    x, sort = rng.choice([("u", "U"), ("v", "U"), ("p", "Bool"), *[(x, "Int") for x in NAMES]])
    return (rng.choice(["forall", "exists"]), x, sort, body)


def exists_forall(rng):
    body = formula(rng, 2, relational_atom, lambda rng, body: body)
    for kind in ("forall", "forall", "exists"):
        body = (kind, rng.choice(NAMES), "U", body)
    return body


def nested(depth, atom, quantify):
    return lambda rng: quantify(rng, formula(rng, depth, atom, quantify))


# The sort of x, y and z, and how to make one of the three conjuncts of a problem.
FAMILIES = {
    "monadic": ("U", nested(3, monadic_atom, over("U"))),
    "exists-forall": ("U", exists_forall),
    "first-order": ("U", nested(2, first_order_atom, over("U"))),
    "booleans": ("Bool", nested(3, lambda rng: rng.choice("xyzp"), over("Bool"))),
    "reals": ("Real", nested(2, partial(arithmetic_atom, "Real"), over("Real"))),
    "integers": ("Int", nested(2, partial(arithmetic_atom, "Int"), over("Int"))),
    "many-sorted": ("Int", nested(3, many_sorted_atom, many_sorted)),
    "tables": (
        "Int",
        nested(1, lambda rng: rng.choice([table_atom(rng), arithmetic_atom("Int", rng)]), over("Int")),
    ),
    "ranges": ("Int", nested(2, table_atom, ranged)),
}


def problem(family, rng):
    return ("and", FAMILIES[family][1](rng), ("and", FAMILIES[family][1](rng), FAMILIES[family][1](rng)))


def smtlib(tree):
    match tree:
        case int():
            return str(tree) if tree >= 0 else f"(- {-tree})"
        case str():
            return tree
        case ("forall" | "exists" as kind, x, sort, body):
            return f"({kind} (({x} {sort})) {smtlib(body)})"
    return f"({tree[0].replace('iff', '=')} {' '.join(map(smtlib, tree[1:]))})"


def script(family, tree):
    constants = "".join(f"(declare-fun {x} () {FAMILIES[family][0]})" for x in NAMES)
    return f"{DECLARATIONS}{constants}(assert {smtlib(tree)})"


def text(tree):
    """Of a formula over the sort U."""
    match tree:
        case str():
            return tree
        case ("forall" | "exists" as kind, x, _, body):
            return f"({kind} {x}. {text(body)})"
        case ("not", p):
            return f"~{text(p)}"
        case ("ite", c, p, q):
            return text(("and", ("=>", c, p), ("or", c, q)))
        case (name, p, q) if name in CONNECTIVES or name == "=":
            return f"({text(p)} {CONNECTIVES.get(name, name)} {text(q)})"
    return f"{tree[0]}({', '.join(map(text, tree[1:]))})"


def value(tree, universe, symbols):
    """`symbols` has a value for each variable and a function for each other name."""
    match tree:
        case str():
            return symbols[tree]
        case ("forall" | "exists" as kind, x, _, body):
            values = (value(body, universe, symbols | {x: element}) for element in universe)
            return all(values) if kind == "forall" else any(values)
    return (MEANINGS.get(tree[0]) or symbols[tree[0]])(*[value(arg, universe, symbols) for arg in tree[1:]])


def has_model(tree, size):
    """By brute force, for a formula in R, P and equality."""
    universe = range(size)
    pairs = list(product(universe, repeat=2))
    for related, marked in product(product([0, 1], repeat=len(pairs)), product([0, 1], repeat=size)):
        table = dict(zip(pairs, related, strict=True))
        symbols = {"R": lambda *pair, table=table: table[pair], "P": marked.__getitem__}
        for point in product(universe, repeat=len(NAMES)):
            if value(tree, universe, symbols | dict(zip(NAMES, point, strict=True))):
                return True
    return False
