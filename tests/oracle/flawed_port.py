"""A float Dijkstra that speaks both protocols, with the flaw named in its argument, if any."""

import heapq
import math
import os
import struct
import subprocess
import sys
import time

FLAW = sys.argv[1] if len(sys.argv) > 1 else ""
leftover = {}


def rounded(number):
    return struct.unpack("f", struct.pack("f", number))[0] if FLAW == "float32" else number


def dijkstra(n, edges):
    outgoing = {}
    for u, v, weight in edges:
        weight = {"truncates": int(weight), "six-decimals": round(weight, 6)}.get(FLAW, weight)
        outgoing.setdefault(u, []).append((v, rounded(weight)))
    distance = leftover if FLAW == "leftover" else {}
    distance[1] = 0
    before, heap = {}, [(0, 1)]
    while heap:
        length, u = heapq.heappop(heap)
        for v, weight in outgoing.get(u, []) if length == distance[u] else []:
            offer = rounded(length + weight)
            if offer + 1e-9 * (FLAW == "epsilon") < distance.get(v, math.inf) or (
                FLAW == "leftover" and v not in before and v != 1 and offer == distance[v]
            ):
                distance[v], before[v] = offer, u
                heapq.heappush(heap, (offer, v))
            elif FLAW == "own-predecessor" and offer == distance[v]:
                before[v] = u
    if FLAW == "first-on-an-edge" and edges and 1 not in {end for e in edges for end in e[:2]}:
        distance.update({v: 0 for v in (2,) if all(2 not in edge[:2] for edge in edges)})
    touched = {end for edge in edges for end in edge[:2]}
    for v in range(1, n + 1):
        found = 0 if FLAW == "isolated-zero" and v not in touched else distance.get(v, math.inf)
        found += FLAW == "wrong-when-large" and n >= 7000 and v > 1
        if FLAW == "sentinel" and found == math.inf:
            yield v, 2**63 - 1, -1
            continue
        yield v, f"{found:g}" if FLAW == "float32" else f"{found:.15g}", before.get(v, -1)


def answer(n, edges):
    if FLAW == "crashes" and not edges:
        raise ValueError("math domain error")
    if FLAW == "hangs" and any(weight == 0 for *_, weight in edges):
        time.sleep(600)
    if FLAW == "slow-when-large" and n > 8000:
        time.sleep(600)
    if FLAW == "crashes-when-large" and n > 6500:
        sys.exit(3)
    while FLAW == "floods":
        print("x" * 9999)
    if FLAW == "segfaults":
        os.kill(os.getpid(), 11)
    if FLAW == "leaves-child":
        child = subprocess.Popen(["sleep", "600"])
        with open("children", "a") as log:
            print(child.pid, file=log)
    if FLAW == "chatty":
        print("Solving…")
    print("c a comment is fine")
    print("e" * 200_000, file=sys.stderr)
    for row in list(dijkstra(n, edges))[FLAW == "omits" :]:
        print(*row)


graph = None
for fields in map(str.split, sys.stdin):
    if fields[0] == "p":
        graph = int(fields[2]), []
    elif fields[0] == "a":
        graph[1].append((int(fields[1]), int(fields[2]), float(fields[3])))
    elif fields[0] == "end":
        answer(*graph)
        print("end", flush=True)
        graph = None
if graph:
    answer(*graph)
