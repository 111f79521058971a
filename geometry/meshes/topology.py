"""How faces hang together: open edges, shells and loops."""

import numpy as np

from ..arrays import Indices


def directed_edges(faces: Indices) -> tuple[Indices, Indices]:
    """Return the tails and the heads (3f,) of each face's three edges."""
    return faces.ravel(), faces[:, [1, 2, 0]].ravel()


def edge_keys(tails: Indices, heads: Indices) -> Indices:
    """Return one number for each edge, which is the same whichever way the edge runs."""
    return np.minimum(tails, heads) << 32 | np.maximum(tails, heads)


def edges_of_keys(keys: Indices) -> Indices:
    """Return the two vertices (e, 2) that each of `edge_keys` stands for."""
    return np.column_stack([keys >> 32, keys & 0xFFFFFFFF])


def is_closed(faces: Indices) -> bool:
    """Return whether every edge is run along equally often in each direction."""
    tails, heads = directed_edges(faces)
    keys = edge_keys(tails, heads)
    return np.array_equal(np.sort(keys[tails < heads]), np.sort(keys[tails > heads]))


def open_edges(faces: Indices) -> Indices:
    """Return the directed edges (e, 2) that no opposite edge cancels. They chain into loops."""
    tails, heads = directed_edges(faces)
    keys, which = np.unique(edge_keys(tails, heads), return_inverse=True)
    excess = np.bincount(which, np.sign(heads - tails), len(keys)).astype(np.int64)
    edges = edges_of_keys(keys)
    edges[excess < 0] = edges[excess < 0, ::-1]
    return np.repeat(edges, np.abs(excess), axis=0)


def components(count: int, firsts: Indices, seconds: Indices) -> Indices:
    """Label each of `count` nodes from 0 up, so that linked nodes share a label."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    links = coo_array((np.ones(len(firsts), dtype=bool), (firsts, seconds)), shape=(count, count))
    return connected_components(links, directed=False)[1].astype(np.int64)


def grouped(labels: Indices) -> list[Indices]:
    """Return the positions at which each label stands, in the order of the labels."""
    order = np.argsort(labels, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(labels[order])) + 1) if len(order) else []


def loops(edges: Indices) -> list[Indices]:
    """Chain directed edges (e, 2) into loops of vertices, none of which passes a vertex twice."""
    onward: dict[int, list[int]] = {}
    for tail, head in edges.tolist():
        onward.setdefault(tail, []).append(head)
    closed_loops = []
    for start in onward:
        path, position = [start], {start: 0}
        while onward.get(path[-1]):
            vertex = onward[path[-1]].pop()
            if vertex not in position:
                position[vertex] = len(path)
                path.append(vertex)
                continue
            closed_loops.append(np.array(path[position[vertex] :]))
            while path[-1] != vertex:
                del position[path.pop()]
    return closed_loops
