"""CrossHair on the real code, with symbolic weights and the real claims.

Loading CrossHair switches icontract off for the whole process. So only CrossHair's own
process may import `sums.py` and `arguments.py`, and `harnesses.py` enforces the claims by itself.
"""
