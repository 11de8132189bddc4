"""A faithful port of the OCaml code of John Harrison's *Handbook of Practical Logic and Automated Reasoning*.

There is a module for each OCaml file. Functions keep their names and argument order, uncurried; lists and
pairs are tuples. `docs/book.md` maps the names and lists the differences.
"""
