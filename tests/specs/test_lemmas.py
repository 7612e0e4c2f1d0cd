"""The run-time predicates against the plain quantifiers, on sound states and corrupted ones."""

import contextlib
from collections import defaultdict
from random import Random

import pytest
from bmssp.algorithm.assembly import CONTRACTS, assemble, with_contract
from specs.definitions import World
from specs.lemmas import LEMMAS, State

from bmssp import CLAIMS, ClaimViolation
from bmssp.contracts.audit import Audit
from bmssp.graph.labels import INFINITY
from bmssp.solver import solve
from bmssp.verify.cases import random_case
from bmssp.verify.faults import FAULTS

QUEUE_CLAIMS = {id for id in CLAIMS if id.startswith(("3.3/", "2.1/"))}
LAST_CLAIMS = {
    (each.record.routine, clause.claims[-1].id)
    for each in CONTRACTS.values()
    for clause in (each.preconditions, each.postconditions)
    if clause.claims
}
# The other claims of a clause are only meant to be read while these hold.
FOUNDATIONS = {"2/labels-never-rise", "2/labels-are-sound", "3.7/iteration-advances"}


class Finished(Exception):
    pass


class Comparison:
    """An inspector that judges each evaluation again, and stops after a clause that failed."""

    def __init__(self, verdicts):
        self.verdicts = verdicts
        self.world = None
        self.pivots = {}
        self.broken = False

    def __call__(self, claim, call, witness):
        if claim.id not in QUEUE_CLAIMS:
            holds = LEMMAS[claim.id.partition("/")[2]](self.state(call))
            self.verdicts[claim.id].add(holds)
            if holds != (witness is None):
                pytest.fail(f"{claim.id} in {call.describe()}: the definition says {holds}")
        self.broken |= witness is not None
        if self.broken and (
            (claim.id in FOUNDATIONS and witness) or (call.routine, claim.id) in LAST_CLAIMS
        ):
            raise Finished

    def state(self, call):
        if call.routine == "transform":
            return State(None, call, 0, 0)
        run = call.run
        self.world = self.world or World(run.edges, run.source, run.labels)
        if call.routine == "open_queue":
            self.pivots[call.model] = list(call.pivots)
        if call.routine in ("open_queue", "iteration"):
            return State(self.world, call, run.k, run.t, self.pivots[call.model], call.model.pairs)
        return State(self.world, call, run.k, run.t)


def corruption(rng):
    """A wrapper that now and then spoils an argument, a result, a label or the queue."""

    def vertices(run, original):
        if original and rng.random() < 0.5:
            return set(original) - {rng.choice(sorted(original))}
        return {*original, rng.randrange(len(run.edges))}

    def label(run):
        return rng.choice([*run.audit.truth.labels, *run.labels, INFINITY])

    def spoil(name, arguments, result):
        run = arguments[0]
        v = rng.randrange(len(run.edges))
        choice = rng.randrange(4)
        if name == "find_pivots" and choice < 3:
            which = choice % 2
            return tuple(vertices(run, x) if i == which else x for i, x in enumerate(result))
        if name in ("iterate", "open_queue") and choice >= 2:
            queue = arguments[3] if name == "iterate" else result[0]
            if choice == 2 and queue:
                queue.delete(rng.choice(sorted(queue.block_of)))
            elif run.labels[v] < queue.bound:
                queue.insert(v, run.labels[v])
            return result
        if name == "open_queue":
            return result[0], label(run)
        if choice == 3 and name in ("find_pivots", "base_case"):
            v = v if run.labels[v] != INFINITY else run.source
            run.labels[v] = (run.labels[v][0] + rng.choice([-1, 1]), *run.labels[v][1:])
            return result
        return (label(run), result[1]) if choice else (result[0], vertices(run, result[1]))

    def inside(name, routine):
        def spoiled(*arguments):
            result = routine(*arguments)
            if name == "constant_degree":
                padding = [()] * 999 * (rng.random() < 0.1)
                return result[0] + padding, result[1] + [0] * len(padding)
            return spoil(name, arguments, result) if rng.random() < 0.04 else result

        names = {"find_pivots", "base_case", "iterate", "open_queue", "solve", "constant_degree"}
        return spoiled if name in names else routine

    def outside(name, routine):
        def misled(run, *arguments):
            arguments = list(arguments)
            if rng.random() < 0.03:
                if rng.random() < 0.6:
                    changed = vertices(run, arguments[-1])
                    if name == "iterate":  # S_i is still what Pull took, but now has a bad bound.
                        changed, arguments[-2] = arguments[-1], max(label(run), arguments[-2])
                    arguments[-1] = sorted(changed)
                else:
                    arguments[-2] = label(run)
                if name == "iterate":  # Lemma 3.6 splits at or below B.
                    arguments[-2] = min(arguments[-2], arguments[1])
            return routine(run, *arguments)

        return misled if name in ("find_pivots", "base_case", "iterate") else routine

    return inside, with_contract, outside


def compare(index, wrappers, verdicts):
    case = random_case(7, index, small=True)
    if len(case.edges) > 45:
        return
    audit = Audit(inspector=Comparison(verdicts), tolerates=lambda _: True)
    assembly = assemble(*wrappers, checked=True)
    with contextlib.suppress(Finished, ClaimViolation):
        solve(case.graph(), [1], assembly, audit, transform=case.transform, k=case.k, t=case.t)


def verdicts_seen():
    verdicts = defaultdict(set)
    for index in range(100):
        compare(index, [with_contract], verdicts)
    assert all(seen == {True} for seen in verdicts.values())
    for index in range(1500):
        compare(index, corruption(Random(index)), verdicts)
    for fault in FAULTS.values():
        for index in range(100 if fault.breaks not in QUEUE_CLAIMS else 0):
            compare(index, [fault.apply, with_contract], verdicts)
    return verdicts


def test_each_predicate_agrees_with_its_definition_where_true_and_where_false():
    assert verdicts_seen() == {id: {True, False} for id in CLAIMS.keys() - QUEUE_CLAIMS}
    assert len(LEMMAS) == len(CLAIMS) - len(QUEUE_CLAIMS)
