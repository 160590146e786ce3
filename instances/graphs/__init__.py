"""`Network`, how one is made from a networkx graph, and the graph classes that algorithms rely on."""
