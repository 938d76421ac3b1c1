"""Lower bounds in continuous time. docs/bounds.md has the arguments, and `verify.registry` lists them.

Each has a folder of its name, with the record `Evidence` in evidence.py, `check(problem, proof, evidence)` in
check.py, and the engine `find(task, board)` in find.py.
"""
