"""`skolem.ml`: prenex form and Skolemization."""

from collections.abc import Callable, Sequence

from harrison.book.fol import fv, subst, variant
from harrison.book.formulas import atom_union, mk_and, mk_exists, mk_forall, mk_or, no_case, strip_quant
from harrison.book.lib import fpf, itlist, mem, singleton, union, unions
from harrison.book.prop import psimplify1
from harrison.syntax.nodes import And, Exists, Fn, Forall, Formula, Iff, Imp, Not, Or, Term, Var
from harrison.syntax.recursion import recursive

Connective = Callable[[Formula, Formula], Formula]
Skolemized = tuple[Formula, tuple[str, ...]]  # with the names of functions that are taken, newest first


def simplify1(fm: Formula) -> Formula:
    match fm:
        case Forall(x, p) | Exists(x, p):
            return fm if mem(x, fv(p)) else p
        case _:
            return psimplify1(fm)


@recursive
def simplify(fm: Formula) -> Formula:
    """`psimplify`, also under quantifiers, and without those that bind nothing."""
    match fm:
        case Not(p):
            return simplify1(Not(simplify(p)))
        case And(p, q):
            return simplify1(And(simplify(p), simplify(q)))
        case Or(p, q):
            return simplify1(Or(simplify(p), simplify(q)))
        case Imp(p, q):
            return simplify1(Imp(simplify(p), simplify(q)))
        case Iff(p, q):
            return simplify1(Iff(simplify(p), simplify(q)))
        case Forall(x, p):
            return simplify1(Forall(x, simplify(p)))
        case Exists(x, p):
            return simplify1(Exists(x, simplify(p)))
        case _:
            return fm


@recursive
def nnf(fm: Formula) -> Formula:
    """Unlike the propositional `nnf`, this does not simplify first."""
    match fm:
        case And(p, q):
            return And(nnf(p), nnf(q))
        case Or(p, q):
            return Or(nnf(p), nnf(q))
        case Imp(p, q):
            return Or(nnf(Not(p)), nnf(q))
        case Iff(p, q):
            return Or(And(nnf(p), nnf(q)), And(nnf(Not(p)), nnf(Not(q))))
        case Not(Not(p)):
            return nnf(p)
        case Not(And(p, q)):
            return Or(nnf(Not(p)), nnf(Not(q)))
        case Not(Or(p, q)):
            return And(nnf(Not(p)), nnf(Not(q)))
        case Not(Imp(p, q)):
            return And(nnf(p), nnf(Not(q)))
        case Not(Iff(p, q)):
            return Or(And(nnf(p), nnf(Not(q))), And(nnf(Not(p)), nnf(q)))
        case Forall(x, p):
            return Forall(x, nnf(p))
        case Exists(x, p):
            return Exists(x, nnf(p))
        case Not(Forall(x, p)):
            return Exists(x, nnf(Not(p)))
        case Not(Exists(x, p)):
            return Forall(x, nnf(Not(p)))
        case _:
            return fm


@recursive
def pullquants(fm: Formula) -> Formula:
    match fm:
        case And(Forall(x, p), Forall(y, q)):
            return pullq((True, True), fm, mk_forall, mk_and, x, y, p, q)
        case Or(Exists(x, p), Exists(y, q)):
            return pullq((True, True), fm, mk_exists, mk_or, x, y, p, q)
        case And(Forall(x, p), q):
            return pullq((True, False), fm, mk_forall, mk_and, x, x, p, q)
        case And(p, Forall(y, q)):
            return pullq((False, True), fm, mk_forall, mk_and, y, y, p, q)
        case Or(Forall(x, p), q):
            return pullq((True, False), fm, mk_forall, mk_or, x, x, p, q)
        case Or(p, Forall(y, q)):
            return pullq((False, True), fm, mk_forall, mk_or, y, y, p, q)
        case And(Exists(x, p), q):
            return pullq((True, False), fm, mk_exists, mk_and, x, x, p, q)
        case And(p, Exists(y, q)):
            return pullq((False, True), fm, mk_exists, mk_and, y, y, p, q)
        case Or(Exists(x, p), q):
            return pullq((True, False), fm, mk_exists, mk_or, x, x, p, q)
        case Or(p, Exists(y, q)):
            return pullq((False, True), fm, mk_exists, mk_or, y, y, p, q)
        case _:
            return fm


def pullq(
    sides: tuple[bool, bool],
    fm: Formula,
    quant: Callable[[str, Formula], Formula],
    op: Connective,
    x: str,
    y: str,
    p: Formula,
    q: Formula,
) -> Formula:
    """Pull one quantifier out of the left side, the right side or both, under a name that is not free."""
    l, r = sides
    z = variant(x, fv(fm))
    p1 = subst(singleton(x, Var(z)), p) if l else p
    q1 = subst(singleton(y, Var(z)), q) if r else q
    return quant(z, pullquants(op(p1, q1)))


@recursive
def prenex(fm: Formula) -> Formula:
    match fm:
        case Forall(x, p):
            return Forall(x, prenex(p))
        case Exists(x, p):
            return Exists(x, prenex(p))
        case And(p, q):
            return pullquants(And(prenex(p), prenex(q)))
        case Or(p, q):
            return pullquants(Or(prenex(p), prenex(q)))
        case _:
            return fm


def pnf(fm: Formula) -> Formula:
    return prenex(nnf(simplify(fm)))


@recursive
def funcs(tm: Term) -> tuple[tuple[str, int], ...]:
    match tm:
        case Var():
            return ()
        case Fn(f, args):
            own: tuple[tuple[str, int], ...] = ((f, len(args)),)
            return itlist(lambda arg, found: union(funcs(arg), found), args, own)
    raise no_case(tm)


def functions(fm: Formula) -> tuple[tuple[str, int], ...]:
    return atom_union(lambda atom: unions(map(funcs, atom.args)), fm)


@recursive
def skolem(fm: Formula, fns: Sequence[str]) -> Skolemized:
    match fm:
        case Exists(_, Exists()) if not fv(fm):
            return _skolem_constants(fm, fns)
        case Exists(y, p):
            xs = fv(fm)
            f = variant("f_" + y if xs else "c_" + y, fns)
            fx = Fn(f, map(Var, xs))
            return skolem(subst(singleton(y, fx), p), (f, *fns))
        case Forall(x, p):
            p1, fns1 = skolem(p, fns)
            return Forall(x, p1), fns1
        case And(p, q):
            return skolem2(And, (p, q), fns)
        case Or(p, q):
            return skolem2(Or, (p, q), fns)
        case _:
            return fm, tuple(fns)


def skolem2(cons: Connective, pair: tuple[Formula, Formula], fns: Sequence[str]) -> Skolemized:
    p, q = pair
    p1, fns1 = skolem(p, fns)
    q1, fns2 = skolem(q, fns1)
    return cons(p1, q1), fns2


def _skolem_constants(fm: Formula, fns: Sequence[str]) -> Skolemized:
    """Not in the book: what the next case of `skolem` gives for a closed run of `exists`, in one `subst`.

    `ccvalid` makes such a run of all its variables, and a `subst` for each would take cubic time.
    """
    ys, p = strip_quant(fm)
    fns1 = itlist(lambda y, taken: (variant("c_" + y, taken), *taken), ys[::-1], tuple(fns))
    constants: Sequence[Term] = [Fn(c) for c in fns1[: len(ys)]]
    return skolem(subst(fpf(ys[::-1], constants), p), fns1)


def askolemize(fm: Formula) -> Formula:
    return skolem(nnf(simplify(fm)), tuple(f for f, _ in functions(fm)))[0]


@recursive
def specialize(fm: Formula) -> Formula:
    match fm:
        case Forall(_, p):
            return specialize(p)
        case _:
            return fm


def skolemize(fm: Formula) -> Formula:
    return specialize(pnf(askolemize(fm)))
