import pytest
from bmssp.algorithm.assembly import standard

from bmssp.algorithm import events
from bmssp.solver import solve
from tests.support import numbered

GRAPH = numbered([(0, 1, 2), (1, 2, 2), (2, 3, 1), (1, 4, 1), (4, 3, 2), (0, 5, 9), (0, 6, 8)])


def heard(checks):
    log = []
    assembly = events.observed(lambda event: log.append((type(event), repr(event))), checks=checks)
    assert assembly.checked is checks
    for k, t in (2, 2), (1, 1), (5, 1):
        counts = solve(GRAPH, [0], assembly, transform=False, k=k, t=t).counts
        assert bool(counts) is checks
    return log


def test_a_run_tells_of_every_kind_of_event_checked_or_not():
    log = heard(True)
    assert log == heard(False)
    kinds = [kind for kind, _ in log]
    assert set(kinds) == set(events.Event.__subclasses__())
    assert kinds.count(events.CallEntered) == kinds.count(events.CallReturned)
    assert [text for _, text in log[:3]] == [
        "CallEntered(level=2, bound=(inf, -1, -1, -1), frontier=[0])",
        "PivotsStarted(bound=(inf, -1, -1, -1), frontier=[0])",
        "Relaxed(vertex=1, old=(inf, -1, -1, -1), new=(2, 1, 1, 0))",
    ]
    assert (events.LoopStarted, "LoopStarted(boundary=(0, 0, 0, -1))") in log
    assert all(text.startswith(f"{kind.__name__}(") for kind, text in log)


def test_the_standard_assemblies_are_built_once_and_cannot_change():
    assert standard(False) is standard(False)
    assert standard(False).run_class.labels_class is list
    with pytest.raises(AttributeError):
        standard(False).checked = True
