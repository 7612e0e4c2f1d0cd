"""A proof of `bmssp/algorithm` as it stands, for every graph. `make proofs` runs it.

theory.py, foundations.py   the facts on shortest paths that the solver may use, and their proofs
routines/                   for each routine, its loop invariants and the steps of its argument
generator/                  from Python source and claims to verification conditions
models/                     what the generator takes sets, lists, labels and so on to mean
cost/                       that the claims on cost add up to Lemma 3.12
"""
