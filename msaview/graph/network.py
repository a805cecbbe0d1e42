"""The PO-MSA as a networkx graph."""

import networkx as nx

from msaview.graph.pomsa import Graph


def as_networkx(graph: Graph, names: list[str]) -> nx.DiGraph:
    """Nodes carry `residue`, `column` (from 1) and `support`, and edges `weight`.

    `graph["paths"]` lists each row's name with its nodes.
    """
    paths = [(name, graph.path(row).tolist()) for row, name in enumerate(names)]
    network = nx.DiGraph(paths=paths)
    described = zip(
        graph.letters.tolist(), graph.columns.tolist(), graph.supports.tolist(), strict=True
    )
    network.add_nodes_from(
        (node, {"residue": chr(letter), "column": column + 1, "support": support})
        for node, (letter, column, support) in enumerate(described)
    )
    network.add_weighted_edges_from(zip(*(each.tolist() for each in graph.edges), strict=True))
    return network
