"""`forced-neglect`: the deadlines can be kept only by giving up a node that counts."""
