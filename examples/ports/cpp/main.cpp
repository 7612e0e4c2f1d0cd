// The glue between bmssp.hpp and bmssp's oracle. One program serves all three ways of testing:
//
//   g++ -std=c++17 -O2 -o port main.cpp
//   bmssp test-port --numbers int64 [--batch] -- ./port
//   bmssp test-port --numbers int64 --trace -- ./port
//   bmssp test-port --numbers int64 --routine queue -- ./port    (or find-pivots, base-case)
#include <cstdlib>
#include <fstream>
#include <iostream>
#include <optional>
#include <string>

#include "bmssp.hpp"

using namespace bmssp;
using std::cin;
using std::cout;

// Traces: docs/traces.md. They have lengths alone, and the graph's own vertices.

class Trace : public Listener {
 public:
  Trace(const char* path, int k, int t) : out_(path) {
    out_ << R"({"format":"bmssp-trace","version":1,"source":1)" << field("k", k) << field("t", t)
         << "}\n";
  }
  void called(int level, const Label& bound, const Vertices& frontier) override {
    event("call", field("level", level) + field("bound", bound) + field("frontier", frontier));
  }
  void returned(const Label& boundary, const Vertices& settled) override {
    event("return", field("bound", boundary) + field("settled", settled));
  }
  void found_pivots(const Vertices& pivots, const Vertices& reached) override {
    event("find_pivots", field("pivots", pivots) + field("reached", reached));
  }
  void labelled(const Label& label) override {
    event("label", field("vertex", label.vertex) + field("value", label));
  }
  void pulled(const Label& bound, const Vertices& keys) override {
    event("pull", field("bound", bound) + field("keys", keys));
  }
  void inserted(const Label& pair) override {
    event("insert", field("key", pair.vertex) + field("value", pair));
  }
  void prepended(const Labels& pairs) override {
    std::string items;
    for (const Label& pair : pairs)
      items += R"(,{"key":)" + json(pair.vertex) + field("value", pair) + "}";
    event("batch_prepend", R"(,"pairs":[)" + items.erase(0, 1) + "]");
  }
  void deleted(int key) override { event("delete", field("key", key)); }

 private:
  static std::string json(int number) { return std::to_string(number); }
  static std::string json(const Label& label) {
    return label == kInfinity ? "null" : std::to_string(label.length);
  }
  static std::string json(const Vertices& vertices) {
    std::string items;
    for (int v : vertices) items += "," + json(v);
    return "[" + items.erase(0, 1) + "]";
  }
  template <class Value>
  static std::string field(const std::string& name, const Value& value) {
    return ",\"" + name + "\":" + json(value);
  }
  void event(const char* kind, const std::string& fields) {
    out_ << R"({"event":")" << kind << '"' << fields << "}\n";
  }

  std::ofstream out_;
};

// Answers: docs/porting.md.

int setting(const char* name, int otherwise) {
  const char* value = std::getenv(name);
  return value ? std::atoi(value) : otherwise;
}

void answer(Graph graph) {
  const int n = graph.n;
  const char* trace_path = std::getenv("BMSSP_TRACE");
  if (!trace_path) graph = constant_degree(std::move(graph));
  const int k = setting("BMSSP_K", paper_k(graph.n)), t = setting("BMSSP_T", paper_t(graph.n));
  Listener silent;
  std::optional<Trace> trace;
  Run run(std::move(graph), k, t, trace_path ? trace.emplace(trace_path, k, t) : silent);
  run.solve(1);
  for (int v = 1; v <= n; ++v) {
    if (run.estimate(v) == kInfinity) cout << v << " inf\n";
    else cout << v << ' ' << run.estimate(v).length << '\n';
  }
}

void serve_graphs() {
  Graph graph;
  for (std::string word; cin >> word;) {
    if (word == "p") {
      cin >> word >> graph.n >> word;
    } else if (word == "a") {
      Edge& edge = graph.edges.emplace_back();
      cin >> edge.tail >> edge.head >> edge.weight;
    } else if (word == "end") {  // With --batch.
      answer(std::exchange(graph, {}));
      cout << "end" << std::endl;
    } else {
      std::getline(cin, word);
    }
  }
  if (graph.n && cin.eof()) answer(std::move(graph));
}

// Routines: docs/routines.md.

Label read_label() {
  Label label{};
  cin >> label.length >> label.hops >> label.vertex >> label.predecessor;
  return label;
}

Label read_pair() {
  Label pair{};
  cin >> pair.vertex >> pair.length;
  return pair;
}

void print(const char* word, const Label& label) {
  cout << word << ' ' << label.length << ' ' << label.hops << ' ' << label.vertex << ' '
       << label.predecessor << '\n';
}

void print(const std::string& words, const Vertices& vertices) {
  cout << words;
  for (int v : vertices) cout << ' ' << v;
  cout << '\n';
}

void serve_routines() {
  Queue::Places places;
  std::optional<Queue> queue;
  Graph graph;
  int k = 0, number = 0;
  Labels estimates;
  Vertices frontier;
  for (std::string word; cin >> word;) {
    if (word == "bmssp-routine") {
      std::getline(cin, word);
      cout << "version 1\ndelete yes\norder length hops vertex predecessor\n";
    } else if (word == "end") {
      cout << "end" << std::endl;
    } else if (word == "queue") {
      Label bound{};
      std::size_t keys = 0;
      cin >> keys >> number >> bound.length;
      queue.reset();
      places.resize(keys + 1);
      queue.emplace(number, bound, places);
    } else if (word == "insert") {
      queue->insert(read_pair());
    } else if (word == "batch_prepend") {
      Labels pairs;
      for (cin >> number; number > 0; --number) pairs.push_back(read_pair());
      queue->batch_prepend(pairs);
    } else if (word == "delete") {
      cin >> number;
      queue->erase(number);
    } else if (word == "pull" && queue->empty()) {
      cout << "empty\n";
    } else if (word == "pull") {
      const auto [bound, keys] = queue->pull();
      print("pulled " + std::to_string(bound.length), keys);
    } else if (word == "graph") {
      graph = {}, estimates = {}, frontier = {};
      cin >> graph.n >> k;
    } else if (word == "edge") {
      Edge& edge = graph.edges.emplace_back();
      cin >> edge.tail >> edge.head >> edge.weight;
    } else if (word == "estimate") {
      estimates.push_back(read_label());
    } else if (word == "frontier") {
      cin >> frontier.emplace_back();
    } else if (word == "find_pivots" || word == "base_case") {
      Listener silent;
      Run run(graph, k, 1, silent);
      for (const Label& label : estimates) run.estimate(label.vertex) = label;
      if (word == "find_pivots") {
        const auto [pivots, reached] = run.find_pivots(read_label(), frontier);
        print("pivots", pivots), print("reached", reached);
      } else {
        const auto [boundary, settled] = run.base_case(read_label(), frontier[0]);
        print("boundary", boundary), print("settled", settled);
      }
      for (int v = 1; v <= graph.n; ++v)
        if (run.estimate(v) < kInfinity) print("estimate", run.estimate(v));
    }
  }
}

int main() {
  std::ios::sync_with_stdio(false);
  cin.tie(nullptr);
  std::getenv("BMSSP_ROUTINE") ? serve_routines() : serve_graphs();
  if (cin.eof()) return 0;
  std::cerr << "this port reads whole numbers only: give --numbers int64\n";
  return 1;
}
