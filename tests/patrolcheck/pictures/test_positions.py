"""Where nodes are drawn."""

import networkx as nx
import numpy as np

import patrolcheck
from patrolcheck.pictures.positions import positions


def test_a_town_is_laid_out_without_a_table_of_distances():
    town = patrolcheck.read_map(nx.grid_2d_graph(40, 40), weight=1)
    places, (source, target) = positions(town), town.ends
    lengths = np.linalg.norm(places[source] - places[target], axis=1)
    assert lengths.min() > 0.005
    assert lengths.max() < 0.05
