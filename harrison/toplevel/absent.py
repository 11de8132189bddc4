"""What OCaml and the book have and this toplevel has not, with what to tell whoever asks for it."""

from collections.abc import Container
from typing import Self

from harrison.errors import ParseError


class Unsupported(ParseError):
    """A phrase that may well be right, but that uses something absent."""

    @classmethod
    def outside(cls, what: str, text: str, offset: int) -> Self:
        return cls.at(_outside(what), text, offset)


def _outside(what: str) -> str:
    return f"Unsupported: {what} are outside the part of OCaml that this toplevel evaluates"


def _by_word(groups: dict[str, str]) -> dict[str, str]:
    return {word: label for label, words in groups.items() for word in words.split()}


# By the token that starts them.
OUTSIDE = _by_word(
    {
        "type declarations": "type",
        "exception declarations": "exception",
        "modules": "module open include struct sig functor external val",
        "references": "! := <-",
        "references and while loops": "while",
        "records": "{",
        "arrays": "[|",
        "records, arrays and modules": ".",
        "objects": "class object new",
        "lazy values": "lazy",
        "assertions": "assert",
        "floating-point numbers": "float",
    }
)
_OUTSIDE_NAMES = _by_word(
    {
        "references": "ref incr decr",
        "floating-point numbers": "+. -. *. /. float float_of_int int_of_float string_of_float sqrt Sys.time",
        "the big numbers of Num": """Int +/ -/ */ // =/ </ >/ <=/ >=/ <>/ --- abs_num gcd_num lcm_num first
            num_of_int num_of_string string_of_num num_of_big_int big_int_of_num""",
        "the boxes and breaks of Format": """open_box open_hbox open_vbox open_hvbox open_hovbox close_box
            print_space print_break print_cut force_newline set_margin printf sprintf std_formatter""",
    }
)

_FOR_FIRST_ORDER = "use ccvalid for a universal formula with equality, or the command `harrison prove`"
_NOT_PORTED = _by_word(
    {
        f"the book's first-order provers; {_FOR_FIRST_ORDER}": """
            herbfuns groundterms groundtuples herbloop gilmore gilmore_loop dp_loop davisputnam davisputnam'
            unify istriv solve fullunify unify_and_apply unify_literals unify_complements unify_refute prawitz
            tableau tabrefute tab splittab deepen mgu unifiable rename resolvents resolve_clauses resolution
            pure_resolution presolution pure_presolution term_match match_literals subsumes_clause hornprove
            hornify backchain renamerule parserule simpleprolog prolog contrapositives mexpand puremeson meson
            skolemizes rename_term rename_form""",
        f"the book's other methods for equality; {_FOR_FIRST_ORDER}": """
            rewrite rewrite1 termsize lexord lpo_gt lpo_ge weight critical_pairs overlaps complete interreduce
            complete_and_simplify normalize_and_orient bmeson emeson brand modify_S modify_T modify_E
            paramodulation paramodulate""",
        "the book's other propositional methods; use tautology, satisfiable, cnf or `harrison solve`": """
            defcnf defcnfs defcnf3 mk_defcnf maincnf dp dpsat dptaut dpll dpllsat dplltaut dpli dplisat
            dplitaut dplb dplbsat dplbtaut one_literal_rule affirmative_negative_rule resolution_rule
            stalmarck bddtaut ebddtaut mkbdd ramsey prime ripplecarry mk_adder_test halfsum halfcarry""",
        "the book's decision procedures for theories; use `harrison prove --theory integers` or `reals`": """
            aedecide miniscope wang decide_finite decide_fmp decide_monadic lift_qelim quelim_dlo
            integer_qelim natural_qelim cooper complex_qelim real_qelim real_qelim' groebner grobner_decide
            wu coordinate interpolate pinterpolate einterpolate nelop int_lang add_default""",
        "the book's LCF prover; use `harrison prove --proof FILE` for a proof that can be checked": """
            lcftaut lcffol modusponens gen concl imp_refl imp_trans set_goal prove tac_proof""",
        "the book's parser, which is ported only whole; use <<...>>, parse or parset": """
            parse_ginfix parse_left_infix parse_right_infix parse_list papply nextin parse_bracketed lexwhile
            parse_atomic_formula parse_quant parse_formula parse_atomic_term parse_term parse_infix_atom
            parse_atom parse_propvar parse_prop_formula""",
        "the book's printer, which is ported only whole; use print_fol_formula or printert": """
            bracket print_formula print_qformula print_term print_fargs print_infix_term print_atom
            print_propvar print_prop_formula""",
        "the book's Patricia trees; use undefined, |-> and apply": "Empty Leaf Branch",
        "the first chapter's expressions; use terms, such as <<|2 * x + y|>>": """
            Const Add Mul parse_exp parse_expression print_exp string_of_exp""",
    }
)


def why_absent(name: str, present: Container[str]) -> str | None:
    """What to say of an unbound name that is no slip of the user's."""
    module, dot, bare = name.rpartition(".")
    if name in _OUTSIDE_NAMES:
        return _outside(_OUTSIDE_NAMES[name])
    if dot and module[:1].isupper():
        advice = f"; use {bare}" if bare in present else ""
        return _outside(f"modules such as {module}") + advice
    if name in _NOT_PORTED:
        return f"{name} is not ported: it belongs to {_NOT_PORTED[name]}"
    return None
