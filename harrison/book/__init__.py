"""A faithful port of the OCaml code of John Harrison's *Handbook of Practical Logic and Automated Reasoning*.

There is a module for each OCaml file. Functions keep their names and argument order, uncurried; lists and
pairs are tuples; `x'` is `x1`. Outside the parser nothing is ever changed in place. `@recursive` marks a
`let rec`: it gives plain recursion any depth. `docs/book.md` maps the names and lists the differences.
"""
