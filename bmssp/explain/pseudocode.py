"""Our pseudocode, with the repairs in it. Each line names the kinds of step that light it."""

# By routine: (indent, text, kinds of step).
PSEUDOCODE: dict[str, list[tuple[int, str, str]]] = {
    "BMSSP": [
        (0, "BMSSP(l, B, S):", "call"),
        (1, "if l = 0: return BaseCase(B, S)", ""),
        (1, "P, W ← FindPivots(B, S)", ""),
        (1, "D ← a queue with M = 2^((l−1)t), below B", "queue"),
        (1, "Insert each pivot at its d̂", "seed"),
        (1, "while |U| < k·2^(lt) and D is not empty:", "loop iteration"),
        (2, "Bᵢ, Sᵢ ← Pull()", "pull"),
        (2, "B′ᵢ, Uᵢ ← BMSSP(l − 1, Bᵢ, Sᵢ);  U ← U ∪ Uᵢ", "resume"),
        (2, "Delete Uᵢ from D      (repair 1)", "delete"),
        (2, "for each edge u → v out of Uᵢ that relaxes:", "relax defer"),
        (3, "if Bᵢ ≤ d̂[v] < B: Insert v", "insert split"),
        (3, "if B′ᵢ ≤ d̂[v] < Bᵢ: add v to K", "defer"),
        (2, "BatchPrepend K and what is left of Sᵢ", "batch"),
        (1, "B′ ← B if D is empty, else B′ᵢ      (repair 2)", "return"),
        (1, "return B′, U ∪ {x in W with d̂[x] < B′}", "return"),
    ],
    "FindPivots": [
        (0, "FindPivots(B, S):", "pivots-start"),
        (1, "W ← S;  layer ← S", "pivots-start"),
        (1, "repeat k times:", ""),
        (2, "relax the edges out of the layer", "round"),
        (2, "layer ← their heads below B;  W ← W ∪ layer", "round"),
        (2, "if |W| > k|S|: return S, W", "early-exit"),
        (1, "F ← the edges in W that give their head its d̂", "forest"),
        (1, "P ← the roots in S of trees with ≥ k vertices", "pivots"),
        (1, "return P, W", "pivots"),
    ],
    "BaseCase": [
        (0, "BaseCase(B, {x}):", "base-call"),
        (1, "heap ← {x};  found ← ∅", "base-call"),
        (1, "while the heap is not empty and |found| ≤ k:", ""),
        (2, "move the nearest u from the heap to found", "extract"),
        (2, "relax its edges below B, heads to the heap", "extract"),
        (1, "if |found| ≤ k: return B, found", "base-success"),
        (1, "B′ ← d̂ of the last one found", "base-partial"),
        (1, "return B′, found without that one", "base-partial"),
    ],
}
