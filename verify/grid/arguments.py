"""The arguments that speak of one grid, and the folder of each. Those are laid out as in `verify.bounds`."""

ON_A_GRID = {
    "dead-states": "verify.grid.search",
    "finite-horizon": "verify.grid.boolean",
    "forced-neglect": "verify.grid.neglect",
}
