"""Random SMT-LIB sessions as trees. Each is written out with random spellings, and built separately in Z3.

Nothing here uses harrison. A sort is a name, or a pair of index and element sort.
"""

import operator
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from itertools import pairwise

import z3

BOOL, INT, REAL, U = "Bool", "Int", "Real", "U"
SORTS = {
    "euf": [U, "V"],
    "integers": [INT],
    "reals": [REAL],
    "mixed": [INT, REAL, U],
    "arrays": [INT, U, (INT, INT), (U, INT), (INT, BOOL), (INT, (INT, BOOL))],
    "finite arrays": [U, (BOOL, BOOL), (BOOL, U), (U, BOOL), ((BOOL, BOOL), BOOL)],
}
# Few, so that they hide each other. Some differ only in what an editor does not show.
NAMES = ["x", "y", "z", "x!0", "x'1", "let", "lambda", "const", "1", "a b", "a\nb", "a\rb", "a\r\nb"]
NAMES += ["x\ufeff", "\ufeffx", "é", "\udce9", "U", "(", ";", '"', ""]
BARE = {"x", "y", "z", "x!0", "lambda", "const", "é", "\udce9", "U"}


@dataclass(eq=False)
class Symbol:
    """Declared, defined or bound. Two symbols are different whatever they are called."""

    sort: object
    domain: tuple = ()
    name: str = ""


@dataclass(frozen=True)
class Tree:
    head: object  # a `Symbol`, a number, or the name of an operator or a binder
    sort: object
    args: tuple = ()
    binds: tuple = ()  # symbols, in the last argument

    def free(self):
        found = [self.head] if isinstance(self.head, Symbol) else []
        found += [symbol for arg in self.args for symbol in arg.free() if symbol not in self.binds]
        return list(dict.fromkeys(found))

    def parts(self):
        return [self, *(part for arg in self.args for part in arg.parts())]

    def replaced(self, new):
        args = tuple(arg.replaced(new) for arg in self.args)
        return Tree(new[self], self.sort) if self in new else Tree(self.head, self.sort, args, self.binds)


class Grower:
    def __init__(self, rng, sorts, quantifiers):
        self.rng, self.sorts, self.quantifiers = rng, [BOOL, *sorts], quantifiers

    def symbol(self):
        domain = self.rng.choices(self.sorts, k=self.rng.choice([0, 0, 1, 1, 2]))
        return Symbol(self.rng.choice(self.sorts), tuple(domain))

    def number(self, sort):
        return Tree(Fraction(self.rng.randint(-3, 3), self.rng.choice([1, 2] if sort == REAL else [1])), sort)

    def leaf(self, sort, scope):
        if sort in (INT, REAL) and self.rng.random() < 0.3:
            return self.number(sort)
        if sort == BOOL and self.rng.random() < 0.2:
            return Tree(self.rng.choice(["true", "false"]), sort)
        fitting = [symbol for symbol in scope if symbol.sort == sort and not symbol.domain]
        if isinstance(sort, tuple) and (not fitting or self.rng.random() < 0.4):
            return Tree("const", sort, (self.leaf(sort[1], scope),))
        return Tree(self.rng.choice(fitting[-3:]), sort)

    def shapes(self, sort, scope):
        """Heads, each with the sorts of its arguments, or a numeral in the place of one."""
        rng, some = self.rng, self.rng.choice(self.sorts)
        shapes = [(f, f.domain) for f in scope if f.sort == sort and f.domain] + [("ite", [BOOL, sort, sort])]
        shapes += [("select", [a, a[0]]) for a in self.sorts if isinstance(a, tuple) and a[1] == sort] * 2
        several = rng.choice([2, 2, 2, 3])
        if sort == BOOL:
            shapes += [(name, [BOOL] * several) for name in ("and", "or", "=>", "xor")] + [("not", [BOOL])]
            shapes += [("=", [some] * several)] * 5 + [("distinct", [some] * several)] * 2
            shapes += [(name, [some] * several) for name in ("<", "<=", ">", ">=") if some in (INT, REAL)]
            shapes += [("divisible", [INT, Tree(Fraction(rng.randint(1, 3)), INT)])] * (some == INT)
            shapes += [("is_int", [REAL])] * (some == REAL and INT in self.sorts)
        elif sort in (INT, REAL):
            other, numeral = (REAL if sort == INT else INT), self.number(sort)
            if rng.random() < 0.2:
                numeral = Tree("ite", sort, (self.leaf(BOOL, scope), numeral, self.number(sort)))
            shapes += [("+", [sort] * several), ("-", [sort] * (several - 1)), ("abs", [sort])]
            shapes += [("*", rng.sample([sort, numeral], 2))]
            shapes += [(rng.choice(["div", "mod", "rem"]) if sort == INT else "/", [sort, numeral])]
            shapes += [(f"to_{sort.lower()}", [other])] * 2 * (other in self.sorts)
        elif isinstance(sort, tuple):
            shapes += [("store", [sort, *sort])] * 4
        return shapes

    def nested(self, sort, depth, scope):
        """Two quantifiers whose variables are compared, so that it shows if one captures the other."""
        rng, x, y = self.rng, Symbol(sort), Symbol(sort)
        tree = Tree(rng.choice(["=", "distinct"]), BOOL, (Tree(x, sort), Tree(y, sort)))
        tree = Tree(rng.choice(["and", "or", "="]), BOOL, (tree, self.term(BOOL, depth - 1, [*scope, x, y])))
        for variable in (y, x):
            tree = Tree(rng.choice(["forall", "exists"]), BOOL, (tree,), (variable,))
        return tree

    def term(self, sort, depth, scope):
        rng = self.rng
        if depth <= 0 or (sort != BOOL and rng.random() < 0.25):
            return self.leaf(sort, scope)
        if sort == BOOL and self.quantifiers and rng.random() < 0.35:
            sorts = [sort for sort in self.sorts if not isinstance(sort, tuple)]
            if rng.random() < 0.4:
                return self.nested(rng.choice(sorts), depth, scope)
            variables = tuple(Symbol(rng.choice(sorts)) for _ in range(rng.choice([1, 1, 2])))
            body = self.term(BOOL, depth - rng.randrange(2), [*scope, *variables])
            return Tree(rng.choice(["forall", "exists"]), BOOL, (body,), variables)
        head, wanted = rng.choice(self.shapes(sort, scope))
        return Tree(
            head, sort, tuple(w if isinstance(w, Tree) else self.term(w, depth - 1, scope) for w in wanted)
        )


def z3_sort(sort):
    if isinstance(sort, tuple):
        return z3.ArraySort(*map(z3_sort, sort))
    return {BOOL: z3.BoolSort, INT: z3.IntSort, REAL: z3.RealSort}.get(sort, lambda: z3.DeclareSort(sort))()


def chained(relation):
    return lambda *xs: z3.And([relation(x, y) for x, y in pairwise(xs)])


Z3_OPERATORS = {
    "true": lambda: z3.BoolVal(True),
    "false": lambda: z3.BoolVal(False),
    "not": z3.Not,
    "and": z3.And,
    "or": z3.Or,
    "=>": lambda *ps: z3.Implies(z3.And(ps[:-1]), ps[-1]),
    "xor": lambda *ps: reduce(z3.Xor, ps),
    "ite": z3.If,
    "distinct": z3.Distinct,
    "=": chained(operator.eq),
    "<": chained(operator.lt),
    "<=": chained(operator.le),
    ">": chained(operator.gt),
    ">=": chained(operator.ge),
    "+": z3.Sum,
    "-": lambda *xs: reduce(operator.sub, xs) if xs[1:] else -xs[0],
    "*": operator.mul,
    "/": operator.truediv,
    "div": operator.truediv,
    "mod": operator.mod,
    "rem": lambda x, d: z3.If(d >= 0, x % d, -(x % d)),
    "abs": z3.Abs,
    "divisible": lambda x, d: x % d == 0,
    "to_real": z3.ToReal,
    "to_int": z3.ToInt,
    "is_int": z3.IsInt,
    "select": z3.Select,
    "store": z3.Store,
}


def in_z3(tree, numbers):
    """`numbers` gathers a number for each symbol, which is its name in Z3."""

    def function(symbol):
        name = f"s{numbers.setdefault(symbol, len(numbers))}"
        return z3.Function(name, *map(z3_sort, (*symbol.domain, symbol.sort)))

    head, args = tree.head, [in_z3(arg, numbers) for arg in tree.args]
    if isinstance(head, Symbol):
        return function(head)(*args)
    if isinstance(head, Fraction):
        return z3.IntVal(int(head)) if tree.sort == INT else z3.RealVal(str(head))
    if head == "const":
        return z3.K(z3_sort(tree.sort[0]), *args)
    if tree.binds:
        return (z3.ForAll if head == "forall" else z3.Exists)([function(x)() for x in tree.binds], *args)
    return Z3_OPERATORS[head](*args)


class Writer:
    """Writes commands. Of the names that keep the meaning, it takes any."""

    def __init__(self, rng):
        self.rng, self.lines = rng, []
        self.levels = [[]]  # the symbols that each has declared or defined

    def command(self, text):
        self.lines.append(text + self.rng.choice(["", " ", "\n", "\r\n", " ; a (comment|\n", ";\r"]))

    def spelled(self, symbol):
        return symbol.name if symbol.name in BARE and self.rng.random() < 0.7 else f"|{symbol.name}|"

    def name(self, symbols, visible):
        """Give the symbols names that hide none of those which must stay visible."""
        taken = {symbol.name for symbol in visible}
        for symbol in symbols:
            names = [name for name in NAMES if name != "const" or isinstance(symbol.sort, str)]
            unused = [name for name in names if name not in taken] or [f"n {len(taken)} {self.rng.random()}"]
            symbol.name = self.rng.choice(unused[: self.rng.choice([1, 2, 30])])
            taken.add(symbol.name)

    def add(self, symbol):
        self.name([symbol], [old for level in self.levels for old in level])
        self.levels[-1].append(symbol)

    def sort(self, sort):
        if isinstance(sort, tuple):
            index, element = map(self.sort, sort)
            return self.rng.choice([f"(Array {index} {element})", f"(Map {element} {index})"])
        return self.rng.choice([sort, sort, f"|{sort}|", f"(Same {sort})"])

    def start(self):
        self.command(self.rng.choice(["", "(set-logic ALL)", "(set-logic AUFLIRA)"]))
        self.command("(declare-sort U 0)(declare-sort V)(define-sort Same (U) U)")
        self.command("(define-sort Map (Int V) (Array V Int))")

    def declare(self, symbol):
        self.add(symbol)
        domain = "(" + " ".join(map(self.sort, symbol.domain)) + ")"
        kind, domain = ("const", "") if domain == "()" and self.rng.random() < 0.5 else ("fun", domain)
        self.command(f"(declare-{kind} {self.spelled(symbol)} {domain} {self.sort(symbol.sort)})")

    def variables(self, symbols):
        return "(" + "".join(f"({self.spelled(x)} {self.sort(x.sort)})" for x in symbols) + ")"

    def formula(self, tree):
        return self.text(self.disguised(tree, ()))

    def disguised(self, tree, bound):
        """The tree with parts drawn out by `let` and `define-fun`. `bound` has the locals around it."""
        rng = self.rng
        if not tree.args or rng.random() < (0.4 if tree.binds else 0.75):
            args = tuple(self.disguised(arg, (*bound, *tree.binds)) for arg in tree.args)
            return Tree(tree.head, tree.sort, args, tree.binds)
        free = set(tree.free())
        movable = [part for part in tree.parts()[1:] if free.issuperset(part.free())]
        drawn = rng.sample(movable, min(len(movable), rng.randint(1, 3)))
        if tree.binds:  # the outer variables too, which leaves their names free for this one
            drawn += [Tree(x, x.sort) for x in bound if x in free]
        is_let = bool(drawn) and rng.random() < 0.6
        if not is_let:
            drawn += [Tree(x, x.sort) for x in bound if x in free]
        stand_ins = {part: Symbol(part.sort) for part in drawn}
        args, symbols = tuple(self.disguised(part, bound) for part in stand_ins), tuple(stand_ins.values())
        body = self.disguised(tree.replaced(stand_ins), (*bound, *symbols))
        if is_let:
            return Tree("let", tree.sort, (*args, body), symbols)
        self.add(function := Symbol(tree.sort, tuple(x.sort for x in symbols)))
        self.name(symbols, [symbol for symbol in body.free() if symbol not in symbols])
        head = f"{self.spelled(function)} {self.variables(symbols)} {self.sort(tree.sort)}"
        self.command(f"(define-fun {head} {self.text(body)})")
        return Tree(function, tree.sort, args)

    def text(self, tree):
        rng, head = self.rng, tree.head
        if isinstance(head, Fraction):
            return self.numeral(head, tree.sort)
        if tree.binds:
            self.name(tree.binds, [symbol for symbol in tree.args[-1].free() if symbol not in tree.binds])
        args = [self.text(arg) for arg in tree.args]
        if head == "let":
            bindings = [f"({self.spelled(x)} {arg})" for x, arg in zip(tree.binds, args, strict=False)]
            return f"(let ({' '.join(bindings)}) {args[-1]})"
        if tree.binds:
            return f"({head} {self.variables(tree.binds)} {self.annotated(args[0], tree)})"
        if head == "divisible":
            return (
                f"(= 0 (mod {args[0]} {args[1]}))"
                if not args[1].isdigit()
                else f"((_ divisible {args[1]}) {args[0]})"
            )
        if head == "const":
            return f"((as const {self.sort(tree.sort)}) {args[0]})"
        if head in ("+", "-", "<", "<=", "=", "distinct") and tree.args[0].sort == REAL:
            for place, arg in enumerate(tree.args[1:], 1):  # beside a real, `to_real` may be left out
                if arg.head == "to_real" and args[place].startswith("(to_real "):
                    args[place] = args[place].removeprefix("(to_real ").removesuffix(")")
        if isinstance(head, Symbol):
            name = self.spelled(head)
        else:
            z3_name = {
                "ite": "if",
                "=>": "implies",
                "=": "iff" if args and tree.args[0].sort == BOOL else "=",
            }
            name = rng.choice([head, head, f"|{head}|", z3_name.get(head, head)])
        if rng.random() < 0.2:
            name = f"(as {name} {self.sort(tree.sort)})"
        return f"({name} {' '.join(args)})" if args else name

    def annotated(self, body, quantifier):
        calls = [part for part in quantifier.args[0].parts() if isinstance(part.head, Symbol) and part.args]
        usable = [
            c for c in calls if set(quantifier.binds) <= set(c.free()) <= set(quantifier.args[0].free())
        ]
        usable = [call for call in usable if not any(part.binds for part in call.parts())]
        if usable and self.rng.random() < 0.5:
            return f"(! {body} :pattern ({self.text(usable[0])}) :qid q)"
        return self.rng.choice([body, f"(! {body} :weight 2 :lemma)"])

    def numeral(self, value, sort):
        size = abs(value)
        if sort == INT:
            text = str(size)
        else:
            text = self.rng.choice([str(float(size)), f"(/ {size.numerator} {size.denominator})"])
        return (
            text if value >= 0 else f"(- {text})" if text[0] == "(" or self.rng.random() < 0.7 else f"-{text}"
        )


def session(rng, theory, quantifiers):
    """A script, and for each of its checks the formulas in Z3."""
    grower, writer = Grower(rng, SORTS[theory], quantifiers), Writer(rng)
    scopes = [[Symbol(sort) for sort in dict.fromkeys([*grower.sorts, *rng.choices(grower.sorts, k=2)])]]
    scopes[0] += [grower.symbol() for _ in range(rng.randrange(3))]
    writer.start()
    for symbol in scopes[0]:
        writer.declare(symbol)
    asserted, numbers, checks = [[]], {}, []

    def formula():
        tree = grower.term(BOOL, rng.randint(1, 3), [symbol for scope in scopes for symbol in scope])
        return writer.formula(tree), in_z3(tree, numbers)

    for step in [*rng.choices(["assert", "check", "assume", "push", "pop"], [8, 2, 1, 2, 2], k=12), "check"]:
        if step == "assert":
            text, meaning = formula()
            writer.command(f"(assert {text})")
            asserted[-1].append(meaning)
        elif step in ("check", "assume"):
            text, meaning = formula() if step == "assume" else ("", z3.BoolVal(True))
            writer.command(f"(check-sat-assuming ({text}))" if text else "(check-sat)")
            checks.append([*(p for level in asserted for p in level), meaning])
        elif step == "push":
            writer.command("(push 1)")
            for stack in (scopes, asserted, writer.levels):
                stack.append([])
            scopes[-1].append(grower.symbol())
            writer.declare(scopes[-1][0])
        elif len(scopes) > 1:
            writer.command("(pop 1)")
            del scopes[-1], asserted[-1], writer.levels[-1]
    return "".join(writer.lines), checks
