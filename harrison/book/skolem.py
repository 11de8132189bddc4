"""`skolem.ml`: prenex form and Skolemization."""

from collections.abc import Sequence

from pyrsistent import pmap

from harrison.book.fol import fv, subst, variant
from harrison.book.formulas import atom_union
from harrison.book.lib import setify, singleton
from harrison.book.prop import _nnf_step, psimplify1
from harrison.syntax.nodes import And, Binary, Exists, Fn, Forall, Formula, Not, Or, Quantifier, Term, Var
from harrison.syntax.recursion import Recursion, recursive, stackless
from harrison.syntax.walk import postorder


@recursive
def simplify(fm: Formula) -> Recursion[Formula]:
    """`psimplify`, also under quantifiers, and without those that bind nothing."""
    match fm:
        case Not(p):
            return psimplify1(Not((yield p)))
        case Binary(p, q):
            return psimplify1(type(fm)((yield p), (yield q)))
        case Quantifier():
            # A run of quantifiers shares one search for free variables.
            prefix, body = _strip(Quantifier, fm)
            fm = yield body
            free = set(fv(fm))
            for quantifier in reversed(prefix):
                if quantifier.name in free:
                    free.remove(quantifier.name)
                    fm = quantifier.rebuild([fm])
    return fm


def _strip(kind: type[Quantifier], fm: Formula) -> tuple[list[Quantifier], Formula]:
    prefix = []
    while isinstance(fm, kind):
        prefix.append(fm)
        fm = fm.p
    return prefix, fm


@recursive
def nnf(fm: Formula) -> Recursion[Formula]:
    """Unlike the propositional `nnf`, this does not simplify first."""
    match fm:
        case Quantifier(x, p):
            return type(fm)(x, (yield p))
        case Not(Forall(x, p)):
            return Exists(x, (yield Not(p)))
        case Not(Exists(x, p)):
            return Forall(x, (yield Not(p)))
    return (yield from _nnf_step(fm))


@recursive
def pullquants(fm: Formula) -> Recursion[Formula]:
    if not isinstance(fm, And | Or):
        return fm
    p, q = fm.p, fm.q
    quant = Forall if isinstance(p, Forall) or isinstance(q, Forall) else Exists
    shared = isinstance(fm, And) == (quant is Forall)  # forall distributes over /\, and exists over \/
    left = isinstance(p, quant)
    right = isinstance(q, quant) and (shared or not left)
    if not (left or right):
        return fm
    z = variant((p if left else q).name, fv(fm))
    p1, q1 = (
        subst(singleton(side.name, Var(z)), side.p) if pulled and isinstance(side, Quantifier) else side
        for side, pulled in ((p, left), (q, right))
    )
    return quant(z, (yield type(fm)(p1, q1)))


@recursive
def prenex(fm: Formula) -> Recursion[Formula]:
    match fm:
        case Quantifier(x, p):
            return type(fm)(x, (yield p))
        case And(p, q) | Or(p, q):
            return pullquants(type(fm)((yield p), (yield q)))
    return fm


def pnf(fm: Formula) -> Formula:
    return prenex(nnf(simplify(fm)))


def funcs(tm: Term) -> tuple[tuple[str, int], ...]:
    return setify((part.name, len(part.args)) for part in postorder([tm]) if isinstance(part, Fn))


def functions(fm: Formula) -> tuple[tuple[str, int], ...]:
    return atom_union(lambda atom: [f for arg in atom.args for f in funcs(arg)], fm)


def skolem(fm: Formula, fns: Sequence[str]) -> tuple[Formula, tuple[str, ...]]:
    taken, new = set(fns), []
    unchanged: set[Formula] = set()  # so that a shared subformula without `exists` is visited once

    def fresh(name: str) -> str:
        new.append(variant(name, taken))
        taken.add(new[-1])
        return new[-1]

    @stackless
    def remove(fm: Formula) -> Recursion[Formula]:
        result = fm
        match fm:
            case _ if fm in unchanged:
                pass
            case Exists(y, p) if xs := fv(fm):
                result = yield (subst(singleton(y, Fn(fresh("f_" + y), map(Var, xs))), p),)
            case Exists():
                # Constants capture nothing, so a run of them is substituted in one pass.
                prefix, p = _strip(Exists, fm)
                result = yield (subst(pmap({q.name: Fn(fresh("c_" + q.name)) for q in prefix}), p),)
            case Forall(x, p):
                result = Forall(x, (yield (p,)))
            case And(p, q) | Or(p, q):
                result = type(fm)((yield (p,)), (yield (q,)))
        if result is fm:
            unchanged.add(fm)
        return result

    return remove(fm), (*reversed(new), *fns)


def askolemize(fm: Formula) -> Formula:
    return skolem(nnf(simplify(fm)), [name for name, _ in functions(fm)])[0]


def specialize(fm: Formula) -> Formula:
    return _strip(Forall, fm)[1]


def skolemize(fm: Formula) -> Formula:
    return specialize(pnf(askolemize(fm)))
