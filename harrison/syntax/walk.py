"""Traversals that every pass shares. None uses Python's stack, so depth costs only memory."""

from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from operator import attrgetter
from typing import Any, TypeVar

from harrison.limits import check_time
from harrison.syntax.nodes import Node, intern

T = TypeVar("T")
Row = tuple[type[Node], str, tuple[int, ...], int | None]

_arguments: Callable[[Node], Sequence[Node]] = attrgetter("args")


def postorder(
    roots: Iterable[Node], done: Container[Node] = (), below: Callable[[Node], Sequence[Node]] = _arguments
) -> Iterator[Node]:
    """Each node under the roots once, after the nodes below it, without entering those that are `done`."""
    seen: set[Node] = set()
    path: list[tuple[Node, Iterator[Node]]] = []
    remaining = iter(roots)
    while True:
        for node in remaining:
            if node in seen or node in done:
                continue
            seen.add(node)
            if not len(seen) & 255:
                check_time()
            if children := below(node):
                path.append((node, remaining))
                remaining = iter(children)
                break
            yield node
        else:
            if not path:
                return
            if not len(path) & 255:
                check_time()
            node, remaining = path.pop()
            yield node


def fold(root: Node, combine: Callable[[Node, list[T]], T], memo: dict[Node, T] | None = None) -> T:
    """The result of `combine(node, results for its arguments)` at the root. `memo` holds known results."""
    results = {} if memo is None else memo
    for node in postorder([root], results):
        results[node] = combine(node, [results[arg] for arg in node.args])
    return results[root]


def substitute(root: Node, replacements: dict[Node, Node]) -> Node:
    """Replace nodes all at once, with no regard for binders."""
    return fold(root, Node.rebuild, dict(replacements))


def with_sorts(roots: Iterable[Node]) -> dict[Node, int]:
    """A number for each node and sort under the roots, higher than those of its arguments and its sort."""
    nodes = postorder(roots, below=lambda node: (*node.args, node.sort) if node.sort else node.args)
    return {node: number for number, node in enumerate(nodes)}


def to_rows(numbers: dict[Node, int]) -> list[Row]:
    """A flat table, in which a row refers to earlier rows by number."""
    return [(type(n), n.name, tuple(numbers[arg] for arg in n.args), numbers.get(n.sort)) for n in numbers]


def from_rows(rows: list[Row]) -> Node:
    nodes: list[Any] = []
    for kind, name, args, sort in rows:
        sort_node: Any = None if sort is None else nodes[sort]
        nodes.append(intern(kind, name, tuple(nodes[arg] for arg in args), sort_node))
    return nodes[-1]  # type: ignore[no-any-return]
