"""CrossHair on the real code, with symbolic weights and the real claims.

Loading CrossHair switches icontract off for the whole process. So only the subprocesses that
`runner.py` starts may import `sums.py`, and `harnesses.py` enforces the claims by itself.
"""
