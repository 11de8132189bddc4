"""Random formulas: Hypothesis strategies for the book's logic, and seeded SMT-LIB scripts."""

from itertools import pairwise

from hypothesis import strategies as st

from harrison.syntax.nodes import FALSE, TRUE, And, Atom, Exists, Fn, Forall, Iff, Imp, Not, Or, R, Var


def terms_over(functions, leaves):
    def apply(inner):
        return st.one_of(
            [st.builds(Fn, st.just(name), st.tuples(*[inner] * arity)) for name, arity in functions]
        )

    return st.recursive(st.sampled_from([*map(Var, "abc")]), apply, max_leaves=leaves)


def formulas_over(atoms, leaves, quantifiers=False):
    def connect(inner):
        options = [st.builds(Not, inner), *[st.builds(c, inner, inner) for c in (And, And, Or, Imp, Iff)]]
        options += [st.builds(q, st.sampled_from("abc"), inner) for q in (Forall, Exists) if quantifiers]
        return st.one_of(options)

    return st.recursive(atoms, connect, max_leaves=leaves)


def atoms_over(name, *arguments):
    return st.builds(lambda *args: Atom(R(name, args)), *arguments)


terms = terms_over([("f", 1), ("g", 2)], 3)
equations = atoms_over("=", terms, terms)
atoms = st.one_of(
    equations, equations, equations, atoms_over("P", terms), atoms_over("q"), st.sampled_from([TRUE, FALSE])
)
formulas = formulas_over(atoms, 6)
literals = st.one_of(equations, equations, st.builds(Not, equations))

ARRAY = "(Array {} {})".format
# The sorts of each logic, and whether it has functions.
LOGICS = {
    "QF_UF": (["U", "U", "V"], True),
    "QF_LRA": (["Real"], False),
    "QF_RDL": (["Real"], False),
    "QF_UFLRA": (["Real", "Real", "U"], True),
    "QF_LIA": (["Int"], False),
    "QF_IDL": (["Int"], False),
    "QF_UFLIA": (["Int", "Int", "U"], True),
    "QF_UFLIRA": (["Int", "Real"], True),
    "QF_AX": (["U", "V", ARRAY("U", "V"), ARRAY("U", "V")], False),
    "QF_ALIA": (["Int", ARRAY("Int", "Int")], False),
    "QF_AUFLIA": (["Int", "Int", ARRAY("Int", "Int"), "U"], True),
    "ALL": (
        ["Int", "Real", "U", ARRAY("Bool", "U"), ARRAY("Int", "Bool"), ARRAY("U", ARRAY("Int", "Bool"))],
        True,
    ),
}


def random_script(random, logic, assertions=None):
    """Declarations, then an assertion on each line."""
    sorts, has_functions = LOGICS[logic]
    kinds = ["Bool", *dict.fromkeys(sorts)]
    arrays = {sort: sort[7:-1].split(" ", 1) for sort in kinds if sort.startswith("(")}
    functions = [(f"c{k}_{i}", [], sort) for k, sort in enumerate(kinds) for i in range(3)]
    for i in range(4 * has_functions):
        parameters = random.choices([*sorts, *sorts, "Bool"], k=random.choice([1, 1, 2]))
        functions.append((f"f{i}", parameters, random.choice([*sorts, "Bool"])))

    def numeral(sort, choices=range(-4, 5)):
        n = random.choice(choices)
        text = f"(/ {abs(n)} {random.randint(1, 3)})" if sort == "Real" else str(abs(n))
        return f"(- {text})" if n < 0 else text

    def applications(sort):
        """Each is a head and the sorts of its arguments."""
        options = [
            (name, parameters) for name, parameters, result in functions if result == sort and parameters
        ] * 3
        options += [
            ("select", [array, index]) for array, (index, element) in arrays.items() if element == sort
        ] * 3
        options.append(("ite", ["Bool", sort, sort]))
        if sort in arrays:
            options += [("store", [sort, *arrays[sort]])] * 4
        if sort in ("Int", "Real"):
            options += [("+", [sort] * 2), ("-", [sort] * 2), (f"* {numeral(sort)}", [sort])] * 2
        if logic == "QF_UFLIRA":
            options += [
                {"Int": ("to_int", ["Real"]), "Real": ("to_real", ["Int"])}.get(sort, ("is_int", ["Real"]))
            ] * 3
        if sort == "Bool":
            options += [(name, [sort] * 2) for name in ("and", "or", "or", "=>", "xor", "=")] + [
                ("not", [sort])
            ] * 2
        return options

    def term(sort, depth):
        if sort == "Bool" and random.random() < 0.55 and depth >= 0:
            kind = random.choice(sorts)
            relation = random.choice(
                ["=", "=", "distinct"] + ["<", "<=", ">", ">="] * (kind in ("Int", "Real"))
            )
            if logic.endswith("DL"):
                return f"({relation} (- {term(kind, -1)} {term(kind, -1)}) {numeral(kind)})"
            sides = [term(kind, random.randint(0, min(depth, 2))) for _ in range(random.choice([2, 2, 2, 3]))]
            return f"({relation} {' '.join(sides)})"
        if sort in ("Int", "Real") and depth >= 0 and random.random() < 0.15:
            return numeral(sort)
        if depth <= 0:
            return random.choice(
                [name for name, parameters, result in functions if result == sort and not parameters]
            )
        if sort == "Int" and random.random() < 0.15:
            inner, divisor = term(sort, depth - 1), numeral(sort, [-3, 2, 3])
            return random.choice([f"(div {inner} {divisor})", f"(mod {inner} {divisor})", f"(abs {inner})"])
        head, parameters = random.choice(applications(sort))
        return f"({head} {' '.join(term(parameter, depth - 1) for parameter in parameters)})"

    lines = ["(declare-sort U 0)", "(declare-sort V 0)"]
    lines += [f"(declare-fun {name} ({' '.join(parameters)}) {sort})" for name, parameters, sort in functions]
    lines += [
        f"(assert {term('Bool', random.randint(1, 3))})" for _ in range(assertions or random.randint(2, 12))
    ]
    return "\n".join(lines) + "\n"


def finite_domain_script(random, flaws):
    """A problem that is symmetric in its constants, but for so many assertions that single some out."""
    domain = [f"e{i}" for i in range(random.randint(2, 4))]

    def shape(depth):
        if depth == 0:
            return random.choice(["{0}", "{1}", "{0}", "x", "y"])
        return f"(f {shape(depth - 1)})" if random.random() < 0.6 else f"(g {shape(depth - 1)} {shape(0)})"

    def clause():
        atoms = [
            f"(= {shape(random.randint(0, 2))} {shape(random.randint(0, 1))})"
            if random.random() < 0.8
            else f"(p {shape(random.randint(0, 1))} {shape(0)})"
            for _ in range(random.randint(1, 3))
        ]
        return f"(or {' '.join(random.choice([atom, f'(not {atom})']) for atom in atoms)} false)"

    def existential(flawed):
        """Some element goes with every element. A flaw gives one case another claim, or another subject."""
        claims, subjects = [clause()] * len(domain), random.sample(domain, len(domain))
        if flawed:
            odd = random.randrange(len(domain))
            claims[odd], subjects[odd] = random.choice([(clause(), subjects[odd]), (claims[0], domain[0])])
        cases = [" ".join(c.format(d, e) for e in domain) for c, d in zip(claims, subjects, strict=True)]
        return f"(or {' '.join(f'(and {case})' for case in cases)})"

    ranged = ["x", "y", *[f"(f {e})" for e in domain], *[f"(g {d} {e})" for d in domain for e in domain]]
    facts = [f"(or {' '.join(f'(= {t} {e})' for e in random.sample(domain, len(domain)))})" for t in ranged]
    facts += [f"(distinct {' '.join(domain)})"] * (random.random() < 0.8)
    for template in [clause() for _ in range(random.randint(1, 4))]:
        diagonal = random.random() < 0.5
        facts += [template.format(d, e) for d in domain for e in domain if diagonal or d != e]
    facts += [existential(False) for _ in range(random.randint(0, 2))]
    if random.random() < 0.5:  # each element has a partner: symmetric only when all are taken together
        claim = f"(and {random.choice(['(= (f {0}) {1})', '(= (g {0} {1}) {1})'])} {clause()})"
        facts += [f"(or {' '.join(claim.format(d, e) for e in domain)})" for d in domain]
    for _ in range(flaws):
        if random.random() < 0.3:
            facts.append(existential(True))
        elif random.random() < 0.3:
            facts.pop(random.randrange(len(facts)))
        else:
            facts.append(
                random.choice([clause(), "(not (= x {0}))", "(= (f {0}) {1})"]).format(
                    *random.choices(domain, k=2)
                )
            )
    lines = ["(declare-sort U 0)", "(declare-fun f (U) U)", "(declare-fun g (U U) U)"]
    lines += ["(declare-fun p (U U) Bool)"]
    lines += [f"(declare-fun {name} () U)" for name in [*domain, "x", "y"]]
    return "\n".join(lines + [f"(assert {fact})" for fact in facts]) + "\n"


def numeral(n):
    return str(n) if n >= 0 else f"(- {-n})"


def strips_script(random, reals, largest):
    """A few narrow strips and half-spaces in a few unknowns, so many of which are real."""
    names = [f"x{i}" for i in range(random.randint(3, 4))]
    lines = [f"(declare-fun {x} () {'Real' if i < reals else 'Int'})" for i, x in enumerate(names)]
    terms = [f"(to_real {x})" if 0 < reals <= i else x for i, x in enumerate(names)]
    for _ in range(random.randint(2, 4 + reals)):
        chosen = random.sample(terms, random.randint(2, len(terms)))
        total = f"(+ {' '.join(f'(* {numeral(random.randint(-largest, largest))} {x})' for x in chosen)})"
        low, width = (
            random.randint(-largest, largest),
            random.choice([0, 1, 1, 2, 4, 3 * largest, None, None]),
        )
        relation = random.choice(["<=", "<=", "<"]) if width else "<="
        high = "" if width is None else numeral(low + width)
        if width == 0 and random.random() < 0.5:
            relation, high = "=", ""
        lines.append(f"(assert ({relation} {numeral(low)} {total} {high}))")
    return "\n".join(lines) + "\n"


def _script(sorts, facts):
    lines = [
        f"(declare-fun {name} {sort if ')' in sort[:6] else f'() {sort}'})" for name, sort in sorts.items()
    ]
    return "\n".join(lines + [f"(assert {fact})" for fact in facts]) + "\n"


def puzzle_script(random):
    """Numbers in a small range, with many disequalities among them and their functions."""
    sort, size = random.choice(["Int", "Int", "Int", "Real"]), random.randint(2, 4)
    names = [f"x{i}" for i in range(random.randint(3, 6))]
    ranged = random.choice(["{}", "{}", "(- {} z)"])
    facts = [f"(<= 1 {ranged.format(x)} {size})" for x in names if random.random() < 0.95]
    shapes = [
        *["(distinct {0} {1})"] * 6,
        *["(distinct (+ {0} {3}) {1})", "(distinct (- {0} {1}) {3})", "(distinct {0} {3})"] * 2,
        *["(distinct (* 2 {0}) (+ {1} {3}))", "(distinct (+ {0} {1}) {2})", "(distinct (f {0}) (f {1}))"],
        *["(or (= {0} {3}) (distinct {1} {2}))", "(<= {0} {1})", "(= (+ {0} {1}) (+ {2} {3}))"],
    ]
    for _ in range(random.randint(4, 24)):
        facts.append(random.choice(shapes).format(*random.sample(names, 3), random.randint(1, size)))
    return _script(dict.fromkeys([*names, "z"], sort) | {"f": f"({sort}) {sort}"}, facts)


def crowd_script(random):
    """A `distinct` that is long enough to be one atom, of numbers that may have too little room."""
    sort, names = random.choice(["Int", "Real"]), [f"x{i}" for i in range(34)]
    facts = [f"(distinct {' '.join(names)})"]
    shapes = ["(<= {0} {1})", "(<= 0 {0} 1)", "(= {0} (+ {1} 1))", "(= (f {0}) {1})", "(= {0} {2})"]
    for _ in range(random.randint(2, 14)):
        facts.append(random.choice(shapes).format(*random.sample(names[:6], 2), random.randint(0, 2)))
    return _script(dict.fromkeys(names, sort) | {"f": f"({sort}) {sort}"}, facts)


def functions_script(random):
    """Equations of numbers and their functions, only a few of which meet any arithmetic."""
    names = [f"x{i}" for i in range(5)]
    terms = names + [f"({f} {x})" for f in "fg" for x in names] + [f"(f (g {x}))" for x in names[:2]]
    shapes = ["(= {} {})", "(distinct {} {})", "(distinct {} {})", "(or (= {} {}) (= {} {}))"]
    facts = [random.choice(shapes).format(*random.sample(terms, 4)) for _ in range(random.randint(2, 9))]
    facts += [f"(or (= {x} {y}) (= {x} {z}))" for x, y, z in (random.sample(names, 3) for _ in range(4))]
    shapes = ["(= {} 0)", "(<= 0 {} 0)", "(<= {} {})", "(< {} {})", "(<= {0} {0})"]
    facts += [random.choice(shapes).format(*random.sample(terms[5:], 2)) for _ in range(random.randint(1, 6))]
    random.shuffle(facts)
    return _script(dict.fromkeys(names, "Int") | dict.fromkeys("fg", "(Int) Int"), facts)


def program_script(random):
    """Assignments to numbers and arrays, in any order and now and then circular, and then some claims."""
    numbers, arrays, facts = ["x0", "x1"], ["a0"], []

    def small():
        return numeral(random.randint(-1, 3))

    def number():
        x = random.choice(numbers[-3:] if random.random() < 0.95 else ["x4"])
        return random.choice([x, x, x, f"(+ {x} {small()})", small()])

    def condition():
        relation = random.choice(["=", "<", "<=", ">=", "distinct"])
        p = f"({relation} {number()} {random.choice([small, small, number])()})"
        q = random.choice(["p", "q", "true"])
        return random.choice(
            [p, p, p, q, f"(not {p})", f"(=> {q} {p})", f"(= {p} {q})", f"(ite {q} {p} false)"]
        )

    def choice(leaf, depth=2):
        branches = [choice(leaf, depth - 1) if depth and random.random() < 0.4 else leaf() for _ in range(2)]
        return f"(ite {condition()} {' '.join(branches)})"

    def written(array, index=None):
        index = index or random.choice([small, small, number])()
        return f"(store {array} {index} {random.choice([small, number])()})"

    def array_value():
        a, i = arrays[-1], number()
        pair = random.sample([a, written(a, i), written(a, i)], 2)
        filled = f"((as const {ARRAY('Int', 'Int')}) {small()})"
        return random.choice([written(written(a)), written(filled), f"(ite {condition()} {' '.join(pair)})"])

    def number_value():
        x, y = number(), number()
        return random.choice([
            *[x, f"(+ {x} {y})", f"(* 2 {x})", f"(mod {x} 3)", f"(abs {x})", choice(number), choice(small)],
            choice(lambda: f"(+ {x} {small()})"),
            f"(ite {random.choice(['(< {} {})', '(not (<= {} {}))']).format(x, y)} {x} {y})",
            *[f"(select {arrays[-1]} {index})" for index in (x, small())],
        ])  # fmt: skip

    for _ in range(random.randint(4, 10)):
        names, value = (arrays, array_value()) if random.random() < 0.3 else (numbers, number_value())
        names.append(f"{names[0][0]}{len(names)}")
        facts.append(f"(= {' '.join(random.sample([names[-1], value], 2))})")
    random.shuffle(facts)
    sorts = dict.fromkeys([*numbers, "x4"], "Int") | dict.fromkeys(arrays, ARRAY("Int", "Int"))
    return _script(sorts | dict.fromkeys("pq", "Bool"), facts + [condition() for _ in range(3)])


def schedule_script(random):
    """Tasks that follow or exclude each other, with a deadline, and perhaps durations and sums to choose."""
    sort, general = random.choice(["Int", "Real"]), random.random() < 0.7
    names = [f"x{i}" for i in range(random.randint(5, 10))]
    facts = [f"(<= 0 {x} {4 * len(names)})" for x in names if random.random() < 0.8]

    def before(x, y):
        length = (
            f"(* {random.randint(1, 2)} d{x})" if general and random.random() < 0.7 else random.randint(0, 9)
        )
        return f"({random.choice(['<', '<='])} (+ {x} {length}) {y})"

    facts += [before(x, y) for x, y in pairwise(names) if random.random() < 0.8]
    for x, y in (random.sample(names, 2) for _ in range(random.randint(0, 8))):
        facts.append(f"(or {before(x, y)} {before(y, x)})")
    if general:
        facts += [f"(<= 1 d{x} 4)" for x in names]
        facts.append(f"(>= (+ {' '.join(f'd{x}' for x in names)}) {random.randint(2, 4) * len(names)})")
    random.shuffle(facts)
    return _script(dict.fromkeys(names + [f"d{x}" for x in names], sort), facts)


def versions_script(random):
    """Small integers that are both equated with numerals and compared with them."""
    names = [f"x{i}" for i in range(random.randint(2, 4))]
    facts = [f"(<= 0 {x} 4)" for x in names if random.random() < 0.9]
    for _ in range(random.randint(12, 30)):
        x, y, low = *random.sample(names, 2), random.randint(0, 4)
        needs = random.choice([f"(<= {low} {y} {low + 1})", f"(< {y} {low})", f"(> {y} {low})", "false"])
        facts.append(f"(=> (= {x} {random.randint(0, 4)}) {needs})")
    return _script(dict.fromkeys(names, "Int"), facts)


def weights_script(random):
    """Weighted sums of conditions, with bounds that may themselves be conditional."""
    names = [f"p{i}" for i in range(6)]
    conditions, facts = [*names, "(not p0)", "(= x 1)", "(< x 0)"], []
    for _ in range(random.randint(2, 6)):
        terms = [
            f"(* {random.choice([1, 1, 2, '(- 1)'])} (ite {c} {random.randint(1, 5)} {random.randint(0, 1)}))"
            for c in random.sample(conditions, random.randint(3, 6))
        ]
        total = f"(+ {' '.join(terms)} {random.choice(['0', '0', 'x'])})"
        bound = f"({random.choice(['<=', '>=', '<', '='])} {total} {random.randint(3, 12)})"
        facts.append(random.choice([bound, bound, f"(or p1 {bound})"]))
    return _script(dict.fromkeys(names, "Bool") | {"x": "Int"}, [*facts, "(<= (- 1) x 2)"])


def swaps_script(random):
    """Conditional exchanges of an array's elements, some at an unknown index, and a claim of disorder."""
    count, facts = random.randint(2, 5), ["(<= 0 k 2)"]
    for n in range(count):
        i, j = random.choice([(0, 1), (1, 2), (0, 1), (1, 2), (0, "k"), ("k", 2)])
        low, high = f"(select a{n} {i})", f"(select a{n} {j})"
        swapped = f"(store (store a{n} {i} {high}) {j} {low})"
        cases = [f"(> {low} {high}) {swapped} a{n}", f"(<= {low} {high}) a{n} {swapped}"]
        facts.append(f"(= a{n + 1} (ite {random.choice(cases)}))")
    i = random.randint(0, 1)
    facts.append(f"(> (select a{count} {i}) (select a{count} {i + 1}))")
    return _script({f"a{n}": ARRAY("Int", "Int") for n in range(count + 1)} | {"k": "Int"}, facts)
