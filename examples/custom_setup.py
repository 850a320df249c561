"""Compose an annealing setup from parts, and set it beside the default fit."""

import nsgkit

graph = nsgkit.example_graph("lesmis")
annealer = nsgkit.Annealer(
    distance="walk",
    perturbation={"name": "mixture", "moves": ["move", "multiscale"], "weights": [1, 3]},
    schedule={"name": "reheating", "schedule": "linear", "cycles": 3},
    n_edges="network",
    restarts=4,
    polish=True,
)
result = annealer.run(graph, seed=0)
for move in result.moves:
    print(f"{move['name']} improved in {move['improved']:,} of {move['proposed']:,} proposals")

default = nsgkit.fit(graph, "walk", seed=0)
print(f"This setup:  {result.distance:.5f}, with the network's {result.nsg.n_edges} edges")
print(f"Default fit: {default.distance:.5f}, with {default.nsg.n_edges} edges")
