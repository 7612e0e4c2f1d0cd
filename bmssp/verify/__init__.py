"""Try the paper's claims, or your own, on many graphs.

Public: `run_campaign`, its `Report`, `conjecture`, and the module `bmssp.verify.strategies`.
"""

from bmssp.verify.campaign import run_campaign
from bmssp.verify.conjectures import conjecture
from bmssp.verify.report import Report

__all__ = ["Report", "conjecture", "run_campaign"]
