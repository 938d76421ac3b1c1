name t
type tsp
dimension 3
edge_weight_type euc_2d
node_coord_section
1 0 0
2 30.5 40
3 10 7.2
eof
