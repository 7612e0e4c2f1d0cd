"""A case asked in other ways: several sources, a bound, other numbers and other kinds of graph.

These go through `shortest_paths`, and are certified from outside it.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from math import inf
from typing import Any

from bmssp.contracts.audit import Audit
from bmssp.contracts.claim import Kind, Witness
from bmssp.contracts.levels import Checks
from bmssp.contracts.question import Question
from bmssp.contracts.theorem_1_1 import answer_is_certified, run_is_as_asked
from bmssp.graph.model import Graph
from bmssp.result import ShortestPaths
from bmssp.solver import ANSWER_CONTRACT, shortest_paths
from bmssp.verify.cases import Case

_PREAMBLE = (
    "from bmssp import Graph; from bmssp.verify.variations import replay; "
    "from decimal import Decimal; from fractions import Fraction; from math import inf"
)


@dataclass(frozen=True)
class Variation:
    """The arguments of a call of `shortest_paths`."""

    graph: Any
    options: dict[str, Any]

    def check(self, audit: Audit) -> None:
        """Make the call, and certify its result and each of its paths."""
        options = self.options
        asked = {name: value for name, value in options.items() if name != "checks"}
        paths = audit.run(_certified, Question(self.graph, **asked), self)
        as_asked = (
            (paths.k, paths.t) == (options["k"] or paths.k, options["t"] or paths.t)
            and paths.counts.get(answer_is_certified.id) == 1
            and paths.counts["1.1/distances-are-true"] == (options["checks"] == "quick")
            and paths.counts["2/transform-is-linear"]
            == (options["checks"] == "quick" and options["transform"])
        )
        if not as_asked:
            witness = Witness(f"it has k = {paths.k}, t = {paths.t}, or another level or transform")
            raise audit.violation(run_is_as_asked, "shortest_paths", witness)
        for vertex in paths.distances:
            paths._checked_path(vertex, audit)

    def code(self) -> str:
        """A Python program that makes the call, and checks it as `check` does."""
        graph = repr(self.graph)
        if isinstance(self.graph, Graph):
            terminals = sorted(self.graph.terminals)
            graph = f"Graph({list(self.graph)}, vertices={self.graph.vertices}, {terminals=})"
        options = ", ".join(f"{name}={value!r}" for name, value in self.options.items())
        return f"{_PREAMBLE}; replay({graph}, {options})"


def replay(graph: Any, **options: Any) -> None:
    """Call `shortest_paths` and certify it from outside, where a lost argument shows too."""
    Variation(graph, options).check(Audit())
    print("no claim was violated")


def _ask(question: Question, variation: Variation) -> ShortestPaths:
    return shortest_paths(variation.graph, **variation.options)


_ANY_CALL: Any = _ask
_certified: Any = ANSWER_CONTRACT.enforce(_ANY_CALL, Checks(frozenset({Kind.ANSWER}), literal=True))


def variations(case: Case, paths: ShortestPaths) -> Iterator[Variation]:
    """Of a case that has the answer `paths`. They follow from it, so they shrink as it does."""
    n, edges = case.vertex_count, case.edges
    # A bound that is a distance tells < from ≤.
    finite = sorted({d for d in paths.exact_distances.values() if 0 < d < inf}) or [1]
    middle = finite[len(finite) // 2]
    several = [n // 2, n - 1, 0, n // 3]

    named = [(f"v{u}", f"v{v}", weight) for u, v, weight in edges]
    named += [(f"v{v}", "cut off", inf) for v in several]
    options = case.options | {"checks": "quick"}
    yield Variation(named, options | {"sources": [f"v{v}" for v in several], "bound": middle})

    options = case.options | {"checks": "answer", "sources": [0]}
    eighths = [(u, v, Decimal(int(w) % 1000) / 8 if u % 3 else int(w)) for u, v, w in edges]
    closed = Graph(eighths, vertices=range(n, -1, -1), terminals=range(0, n, 4))
    yield Variation(closed, options)
    yield Variation(closed, options | {"sources": several[:2], "bound": Fraction(100, 3)})

    nested: dict[int, dict[int, Any]] = {u: {} for u in range(n)}
    for u, v, weight in edges:
        thirds = Fraction(weight) / (3 + v % 2) if u % 4 else Decimal(int(weight))
        nested[u][v] = {"length": thirds, "minutes": float(weight) / 10 if v % 5 else 1}
    yield Variation(nested, options | {"bound": Fraction(middle) / 3})
    yield Variation(nested, options | {"weight": "minutes", "bound": float(middle) / 7})
    yield Variation(nested, options | {"weight": None, "bound": 2.5})
