"""Tables and units, as people write them."""
