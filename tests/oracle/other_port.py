"""A right port that is unlike ours: in its tie-break, its queue, and what it logs."""

import heapq
import math
from random import Random

INFINITY = (math.inf,)
# How it gets rid of a key that is settled or out of date.
QUEUES = "eager", "skips-stale", "short-pulls", "filters-pulled", "callee-filters", "by-estimate"


class OtherPort:
    def __init__(self, case, seed=0, queue="eager"):
        rng, n = Random(seed), case.vertex_count
        self.k, self.t, self.queue = case.k, case.t, queue
        self.rank = rng.sample(range(n), n)
        self.edges = [[] for _ in range(n)]
        for u, v, weight in rng.sample(case.edges, len(case.edges)):
            self.edges[u].append((v, weight, rng.randint(1, 9)))  # A second weight breaks ties.
        self.d = [(0, 0, self.rank[0], 0, -1), *[INFINITY] * (n - 1)]
        self.events = [
            {"format": "bmssp-trace", "version": 1, "source": 1, "k": self.k, "t": self.t}
        ]
        self.bmssp(math.ceil(math.log2(n) / self.t), INFINITY, {0}, set())

    def log(self, event, **fields):
        def spelt(value):
            if isinstance(value, tuple):
                return None if value == INFINITY else value[0]
            return sorted(v + 1 for v in value) if isinstance(value, set) else value

        self.events.append({"event": event} | {name: spelt(x) for name, x in fields.items()})

    def offers(self, u):
        return [
            (self.d[u][0] + w, self.d[u][1] + x, self.rank[v], v, u) for v, w, x in self.edges[u]
        ]

    def relax(self, u, limit=INFINITY):
        for offer in self.offers(u):
            if offer <= self.d[offer[3]] and offer < limit:
                self.d[offer[3]] = offer
                self.log("label", vertex=offer[3] + 1, value=offer)
                yield offer

    def find_pivots(self, bound, frontier):
        reached, layer = set(frontier), frontier
        for _ in range(self.k):
            layer = {offer[3] for u in layer for offer in self.relax(u) if offer < bound}
            reached |= layer
            if len(reached) > self.k * len(frontier):
                return frontier, reached
        below = {u: {x[3] for x in self.offers(u) if x == self.d[x[3]]} & reached for u in reached}

        def size(u):
            return 1 + sum(map(size, below[u]))

        return {u for u in frontier.difference(*below.values()) if size(u) >= self.k}, reached

    def base_case(self, bound, frontier):
        found, heap = {}, [self.d[x] for x in frontier]
        while heap and len(found) <= self.k:
            if (u := heapq.heappop(heap)[3]) not in found:
                found[u] = None
                for offer in self.relax(u, bound):
                    heapq.heappush(heap, offer)
        return self.d[found.popitem()[0]] if len(found) > self.k else bound, set(found)

    def pull(self, queue, size, bound, settled):
        """`queue` is a set of labels, with perhaps several for a key."""

        def is_live(label):
            return label[3] not in settled and label == self.d[label[3]]

        if self.queue == "by-estimate":
            current = {self.d[label[3]] for label in queue if label[3] not in settled}
            queue.clear()
            queue |= current
        taken = set()
        for label in sorted(queue):
            if len(taken) == size:
                return label, taken
            queue.remove(label)
            if self.queue != "skips-stale" or is_live(label):
                taken.add(label)
        return bound, taken

    def loop(self, level, bound, frontier):
        pivots, reached = self.find_pivots(bound, frontier)
        self.log("find_pivots", pivots=pivots, reached=reached)
        queue, settled, boundary = set(), set(), bound

        def forget(keys):
            queue.difference_update([label for label in queue if label[3] in keys])

        def put(label):
            if self.queue == "eager":
                forget({label[3]})
            queue.add(label)
            return {"key": label[3] + 1, "value": label[0]}

        for x in pivots:
            self.log("insert", **put(self.d[x]))
        while len(settled) < self.k * 2 ** (level * self.t) and queue:
            pull_bound, taken = self.pull(queue, 2 ** ((level - 1) * self.t), bound, settled)
            keys = {label[3] for label in taken}
            pulled = keys - settled
            logged = pulled if self.queue == "short-pulls" else keys
            self.log("pull", bound=pull_bound, keys=logged)
            if not pulled and self.queue != "callee-filters":
                continue
            given = keys if self.queue == "callee-filters" else pulled
            boundary, done = self.bmssp(level - 1, pull_bound, given, settled)
            settled |= done
            if self.queue == "eager":
                forget(done)
            batch = []
            for u in done:
                for offer in self.relax(u):
                    if pull_bound <= offer < bound:
                        self.log("insert", **put(offer))
                    elif boundary <= offer < pull_bound:
                        batch.append(offer)
            batch += [self.d[x] for x in pulled if boundary <= self.d[x] < pull_bound]
            self.log("batch_prepend", pairs=[put(label) for label in sorted(batch, reverse=True)])
        boundary = boundary if queue else bound
        return boundary, settled | {x for x in reached if self.d[x] < boundary}

    def bmssp(self, level, bound, frontier, settled):
        self.log("call", level=level, bound=bound, frontier=frontier)
        frontier = frontier - settled
        result = self.loop(level, bound, frontier) if level else self.base_case(bound, frontier)
        self.log("return", bound=result[0], settled=result[1])
        return result
