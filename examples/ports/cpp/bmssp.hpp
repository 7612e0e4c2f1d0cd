// BMSSP in C++17, for whole weights. It follows bmssp/algorithm, and the numbers in comments are
// the paper's lines. Vertices count from 1, and 0 is none. The glue is in main.cpp.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>
#include <list>
#include <map>
#include <optional>
#include <queue>
#include <tuple>
#include <utility>
#include <vector>

namespace bmssp {

using Length = std::int64_t;
using Vertices = std::vector<int>;

// Assumption 2.1: estimates and bounds are labels, and those of different vertices never tie.
struct Label {
  Length length;
  int hops, vertex, predecessor;

  auto parts() const { return std::tie(length, hops, vertex, predecessor); }
  bool operator<(const Label& other) const { return parts() < other.parts(); }
  bool operator<=(const Label& other) const { return !(other < *this); }
  bool operator==(const Label& other) const { return parts() == other.parts(); }
};
using Labels = std::vector<Label>;
constexpr Label kInfinity{std::numeric_limits<Length>::max(), 0, 0, 0};

struct Edge {
  int tail, head;
  Length weight;
};

struct Graph {
  int n = 0;
  std::vector<Edge> edges;
};

// Section 2. A vertex with over two edges in or out becomes a cycle of zero-weight edges, and keeps
// its number as the first of that cycle.
inline Graph constant_degree(Graph graph) {
  const int n = graph.n;
  Vertices in(n + 1), out(n + 1), second(n + 1);
  for (const Edge& edge : graph.edges) ++out[edge.tail], ++in[edge.head];
  const std::size_t given = graph.edges.size();
  for (int v = 1; v <= n; ++v) {
    const int size = std::max(in[v], out[v]);
    if (size <= 2) continue;
    second[v] = graph.n + 1;
    for (int i = 1; i < size; ++i, ++graph.n)
      graph.edges.push_back({i == 1 ? v : graph.n, graph.n + 1, 0});
    graph.edges.push_back({graph.n, v, 0});
  }
  auto place = [&](int v, int& left) { return second[v] && --left ? second[v] + left - 1 : v; };
  for (std::size_t i = 0; i < given; ++i) {
    Edge& edge = graph.edges[i];
    edge = {place(edge.tail, out[edge.tail]), place(edge.head, in[edge.head]), edge.weight};
  }
  return graph;
}

// Lemma 3.3. A pair is one label, whose vertex is the key.
class Queue {
  struct Block {
    Labels pairs;
    Label bound{};                                   // In D_1.
    std::optional<std::list<Block>::iterator> link;  // In D_0.
  };
  struct Place {
    Block* block = nullptr;
    std::size_t index = 0;
  };

 public:
  // Where each key is. A queue leaves it blank, so the queues of one level take turns with it.
  using Places = std::vector<Place>;

  Queue(std::size_t block_size, Label bound, Places& places)
      : block_size_(block_size), bound_(bound), places_(places) {
    inserted_[bound].bound = bound;
  }
  Queue(const Queue&) = delete;
  ~Queue() {
    for (const Block& block : prepended_) forget(block);
    for (const auto& entry : inserted_) forget(entry.second);
  }

  bool empty() const { return size_ == 0; }

  void insert(const Label& pair) {
    if (!make_way_for(pair)) return;
    Block& block = inserted_.lower_bound(pair)->second;
    put(block, pair);
    if (block.pairs.size() > block_size_) split(block);
  }

  // Every value must be below all that are inside.
  void batch_prepend(const Labels& pairs) {
    Block batch{{}, bound_, {}};  // With the bound B, it is not dropped when it is emptied.
    for (const Label& pair : pairs)
      if (make_way_for(pair)) put(batch, pair);
    if (batch.pairs.empty()) return;
    const bool fits = batch.pairs.size() <= block_size_;
    prepend(batch.pairs.begin(), batch.pairs.end(), fits ? block_size_ : (block_size_ + 1) / 2);
  }

  // Removes the M smallest pairs. Returns the least value left, or B, and their keys.
  std::pair<Label, Vertices> pull() {
    Labels front;
    // The paper stops at M pairs. Only one more shows whether anything is left behind.
    auto collect = [&](const Block& block, std::size_t before) {
      front.insert(front.end(), block.pairs.begin(), block.pairs.end());
      return front.size() - before > block_size_;
    };
    for (const Block& block : prepended_)
      if (collect(block, 0)) break;
    const std::size_t from_prepended = front.size();
    for (const auto& entry : inserted_)
      if (collect(entry.second, from_prepended)) break;
    Label bound = bound_;
    if (front.size() > block_size_) {
      std::nth_element(front.begin(), front.begin() + block_size_, front.end());
      bound = front[block_size_];
      front.resize(block_size_);
    }
    Vertices keys;
    for (const Label& pair : front) keys.push_back(pair.vertex), erase(pair.vertex);
    return {bound, keys};
  }

  // The paper's Delete. Returns whether the key was inside.
  bool erase(int key) {
    const auto [block, index] = places_[key];
    if (!block) return false;
    places_[block->pairs.back().vertex].index = index;
    block->pairs[index] = block->pairs.back();
    block->pairs.pop_back();
    places_[key] = {};
    --size_;
    if (!block->pairs.empty()) return true;
    if (block->link) prepended_.erase(*block->link);
    else if (block->bound < bound_) inserted_.erase(Label(block->bound));  // The last one stays.
    return true;
  }

 private:
  // Whether a pair is to be kept. If so it is counted, and its key's older pair is removed.
  bool make_way_for(const Label& pair) {
    const auto [block, index] = places_[pair.vertex];
    if (block && block->pairs[index] <= pair) return false;
    erase(pair.vertex);
    ++size_;
    return true;
  }

  void put(Block& block, const Label& pair) {
    places_[pair.vertex] = {&block, block.pairs.size()};
    block.pairs.push_back(pair);
  }

  void forget(const Block& block) {
    for (const Label& pair : block.pairs) places_[pair.vertex] = {};
  }

  void split(Block& upper) {
    Labels pairs = std::exchange(upper.pairs, {});
    const auto median = pairs.begin() + (pairs.size() - 1) / 2;
    std::nth_element(pairs.begin(), median, pairs.end());
    Block& lower = inserted_[*median];
    lower.bound = *median;
    for (const Label& pair : pairs) put(pair <= lower.bound ? lower : upper, pair);
  }

  void prepend(Labels::iterator first, Labels::iterator last, std::size_t most) {
    if (static_cast<std::size_t>(last - first) > most) {
      const auto median = first + (last - first) / 2;
      std::nth_element(first, median, last);
      prepend(median, last, most);
      prepend(first, median, most);
      return;
    }
    Block& block = prepended_.emplace_front();
    block.link = prepended_.begin();
    for (; first != last; ++first) put(block, *first);
  }

  std::size_t block_size_, size_ = 0;
  Label bound_;
  std::list<Block> prepended_;       // D_0
  std::map<Label, Block> inserted_;  // D_1, by upper bound
  Places& places_;
};

// Is told the steps that a trace has. This one ignores them.
struct Listener {
  virtual ~Listener() = default;
  virtual void called(int /*level*/, const Label& /*B*/, const Vertices& /*S*/) {}
  virtual void returned(const Label& /*B'*/, const Vertices& /*U*/) {}
  virtual void found_pivots(const Vertices& /*P*/, const Vertices& /*W*/) {}
  virtual void labelled(const Label&) {}
  virtual void pulled(const Label& /*B_i*/, const Vertices& /*S_i*/) {}
  virtual void inserted(const Label&) {}
  virtual void prepended(const Labels&) {}
  virtual void deleted(int /*key*/) {}
};

inline int paper_k(int n) { return std::max(1, int(std::cbrt(std::log2(n)) + 1e-9)); }
inline int paper_t(int n) { return std::max(1, int(std::pow(std::log2(n), 2.0 / 3) + 1e-9)); }

class Run {
 public:
  Run(Graph graph, int k, int t, Listener& listener)
      : k_(k), t_(t), listener_(listener), nodes_(graph.n + 1), edges_(graph.edges.size()) {
    for (const Edge& edge : graph.edges) ++nodes_[edge.tail].degree;
    std::size_t total = 0;
    for (Node& node : nodes_) node.first_edge = total += node.degree;
    for (const Edge& edge : graph.edges) edges_[--nodes_[edge.tail].first_edge] = edge;
  }

  Label& estimate(int v) { return nodes_[v].estimate; }

  void solve(int source) {
    estimate(source) = {0, 0, source, 0};
    int level = 0;
    while (capacity(level) < nodes_.size() - 1) ++level;
    places_.assign(level, Queue::Places(nodes_.size()));
    bmssp(level, kInfinity, {source});
  }

  // Algorithm 1. Returns P and W.
  std::pair<Vertices, Vertices> find_pivots(const Label& bound, const Vertices& frontier) {
    const Stamp search = ++stamps_;
    Vertices reached = frontier, layer = frontier, next;  // 2-3
    for (int x : frontier) nodes_[x].reached = search;
    for (std::size_t round = 0; round < k_; ++round) {  // 4
      const Stamp this_layer = ++stamps_;
      next.clear();  // 5
      for (int u : layer)  // 6
        relax(u, kInfinity, [&](const Label& offer) {  // 7-8
          Node& node = nodes_[offer.vertex];
          if (!(offer < bound) || node.layer == this_layer) return;  // 9
          node.layer = this_layer;
          next.push_back(offer.vertex);  // 10
          if (node.reached != search) reached.push_back(offer.vertex);  // 11
          node.reached = search;
        });
      if (reached.size() > k_ * frontier.size()) return {frontier, reached};  // 12-14
      layer.swap(next);
    }
    // 15. A label names its predecessor, so a vertex has one parent in F at most.
    auto each_child = [&](int u, auto visit) {
      each_offer(u, [&](const Label& offer) {
        if (nodes_[offer.vertex].reached == search && estimate(offer.vertex) == offer)
          visit(offer.vertex);
      });
    };
    const Stamp has_parent = ++stamps_, counted = ++stamps_;
    for (int u : reached) each_child(u, [&](int v) { nodes_[v].layer = has_parent; });
    Vertices pivots;
    for (int root : frontier) {  // 16
      if (nodes_[root].layer >= has_parent) continue;
      Vertices tree{root};
      for (std::size_t i = 0; i < tree.size(); ++i)
        each_child(tree[i], [&](int v) {  // Parallel edges give a child twice.
          if (std::exchange(nodes_[v].layer, counted) != counted) tree.push_back(v);
        });
      if (tree.size() >= k_) pivots.push_back(root);
    }
    return {pivots, reached};  // 17
  }

  // Algorithm 2. Returns B' and U.
  std::pair<Label, Vertices> base_case(const Label& bound, int x) {
    auto later = [](const Label& a, const Label& b) { return b < a; };
    std::priority_queue<Label, Labels, decltype(later)> heap(later);
    heap.push(estimate(x));  // 3
    Vertices found;
    while (!heap.empty() && found.size() <= k_) {  // 4
      const int u = heap.top().vertex;  // 5
      heap.pop();
      // DecreaseKey leaves the older entry behind.
      if (std::count(found.begin(), found.end(), u)) continue;
      found.push_back(u);  // 6
      relax(u, bound, [&](const Label& offer) { heap.push(offer); });  // 7-13
    }
    if (found.size() <= k_) return {bound, found};  // 14-15
    const Label boundary = estimate(found.back());  // 17
    found.pop_back();
    return {boundary, found};
  }

  // Algorithm 3. Returns B' and U.
  std::pair<Label, Vertices> bmssp(int level, const Label& bound, const Vertices& frontier) {
    listener_.called(level, bound, frontier);
    auto result = level == 0 ? base_case(bound, frontier[0]) : recurse(level, bound, frontier);
    listener_.returned(result.first, result.second);
    return result;
  }

 private:
  // A set is the vertices that carry its stamp, so nothing of size n is ever cleared.
  using Stamp = std::uint64_t;
  struct alignas(64) Node {  // One cache line a vertex: the time goes on cache misses.
    Label estimate = kInfinity;
    Stamp reached = 0, layer = 0, settled = 0;
    std::size_t first_edge = 0, degree = 0;
  };

  std::pair<Label, Vertices> recurse(int level, const Label& bound, const Vertices& frontier) {
    const auto [pivots, reached] = find_pivots(bound, frontier);  // 4
    listener_.found_pivots(pivots, reached);
    Queue queue(capacity(level - 1), bound, places_[level - 1]);  // 5
    auto insert = [&](const Label& pair) { queue.insert(pair), listener_.inserted(pair); };
    for (int x : pivots) insert(estimate(x));  // 6
    const Stamp call = ++stamps_;
    Label boundary = bound;
    Vertices settled;  // 7
    while (settled.size() < k_ * capacity(level) && !queue.empty()) {  // 8
      Label pull_bound;
      Vertices pulled, newly_settled;
      std::tie(pull_bound, pulled) = queue.pull();  // 10
      listener_.pulled(pull_bound, pulled);
      std::tie(boundary, newly_settled) = bmssp(level - 1, pull_bound, pulled);  // 11
      for (int u : newly_settled) {
        settled.push_back(u);  // 12
        nodes_[u].settled = call;
        if (queue.erase(u)) listener_.deleted(u);  // Repair 1.
      }
      Labels batch;  // 13
      auto defer = [&](const Label& pair) {
        if (boundary <= pair && pair < pull_bound) batch.push_back(pair);
      };
      for (int u : newly_settled)  // 14
        relax(u, kInfinity, [&](const Label& offer) {  // 15-16
          if (pull_bound <= offer && offer < bound) insert(offer);  // 17-18
          else defer(offer);  // 19-20
        });
      for (int x : pulled) defer(estimate(x));
      queue.batch_prepend(batch);  // 21
      listener_.prepended(batch);
    }
    if (queue.empty()) boundary = bound;  // Repair 2.
    for (int x : reached)  // 22
      if (estimate(x) < boundary && nodes_[x].settled != call) settled.push_back(x);
    return {boundary, settled};
  }

  template <class Visit>
  void each_offer(int u, Visit visit) {
    const Label tail = estimate(u);
    for (std::size_t i = nodes_[u].first_edge, end = i + nodes_[u].degree; i < end; ++i)
      visit(Label{tail.length + edges_[i].weight, tail.hops + 1, edges_[i].head, u});
  }

  // Relaxes the edges out of u that stay below `limit`, and visits the offers that pass.
  template <class Visit>
  void relax(int u, const Label& limit, Visit visit) {
    each_offer(u, [&](const Label& offer) {
      if (!(offer <= estimate(offer.vertex) && offer < limit)) return;
      estimate(offer.vertex) = offer;
      listener_.labelled(offer);
      visit(offer);
    });
  }

  // 2^(lt), or more than any graph has vertices.
  std::size_t capacity(int level) const { return std::size_t{1} << std::min(level * t_, 40); }

  std::size_t k_;
  int t_;
  Listener& listener_;
  std::vector<Node> nodes_;
  std::vector<Edge> edges_;
  std::vector<Queue::Places> places_;  // For each level from 1 up.
  Stamp stamps_ = 0;
};

}  // namespace bmssp
