"""The paper's claims: `definitions.py`, then a file a lemma. `quick/` makes them cheap to check.

A claim's plain statement is ordinary Python, in sets, `all` and `any`. It reads the record of one
call (`calls.py`), and the proof in `specs/` evaluates the same function on Z3's terms.
"""
