"""The proof forest of Nieuwenhuis and Oliveras: an edge for each union, and a tree for each class."""

from harrison.closure.interface import ByNode, Clash, Edge, Equation, Explanation, Graph, Reason, Writable

Step = tuple[int, int, Reason]  # two nodes, and why they are equal


def link(proof: Writable[Edge], a: int, b: int, reason: Reason) -> None:
    """Add the edge from b to a, after turning b's tree so that b is its root."""
    edge, proof[b] = proof[b], (a, reason)
    while edge:
        parent, reason = edge
        edge, proof[parent] = proof[parent], (b, reason)
        b = parent


def path(proof: ByNode[Edge], a: int, b: int) -> list[Step]:
    """The edges between two nodes of one class, child first: from a, then from b, up to where they meet."""
    from_a, from_b, depth = [], [], {a: 0}
    while a != b and (edge := proof[a]):
        parent, reason = edge
        from_a.append((a, parent, reason))
        a, depth[parent] = parent, len(from_a)
    while b not in depth and (edge := proof[b]):
        parent, reason = edge
        from_b.append((b, parent, reason))
        b = parent
    return from_a[: depth[b]] + from_b


def explain(graph: Graph, a: int, b: int, apart: Equation | None = None, *given: Step) -> Explanation:
    """Why a = b, or else why a != b, if `apart` separates their classes. Also why the given steps hold."""
    literals, congruences, pairs = [], [], [(a, b)]
    if apart:
        x, y, literal = apart
        literals.append(literal)
        pairs = [(a, x), (b, y)] if graph.root[a] == graph.root[x] else [(a, y), (b, x)]
    proof, signatures = graph.proof, graph.signatures

    def account_for(s: int, t: int, reason: Reason) -> None:
        if reason is None:
            congruences.append((s, t) if s < t else (t, s))
            pairs.extend(zip(signatures[s][1:], signatures[t][1:], strict=True))
        else:
            literals.append(reason)

    for step in given:
        account_for(*step)
    explained = set()
    for a, b in pairs:  # grows as we go
        if a != b:
            for child, parent, reason in path(proof, a, b):
                if child not in explained:
                    explained.add(child)
                    account_for(child, parent, reason)
    return Explanation(literals, congruences)


def forbidden_union(graph: Graph, a: int, b: int, reason: Reason, apart: Equation) -> Clash:
    """There is a reason for a = b, but a disequality separates their classes."""
    return Clash(apart, explain(graph, a, b, apart, (a, b, reason)))


def false_disequality(graph: Graph, denied: Equation) -> Clash:
    """Its two nodes are in one class."""
    return Clash(denied, explain(graph, denied.a, denied.b, None, (denied.a, denied.b, denied.literal)))
