// Solves a maximum weight matching with LEMON, and prints its weight and the processor seconds of
// the solve. After LIMIT such seconds, SIGPROF ends the process.
// The file holds 32-bit integers: the number of nodes, then (u, v, weight) for each edge.
// LEMON's matching knows no capacities. With a file of them, one for each node, the edges must lead
// from one side to the other, and are solved as a minimum cost flow by the method that is named.
#include <sys/time.h>

#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <ctime>
#include <vector>

#include <lemon/cost_scaling.h>
#include <lemon/matching.h>
#include <lemon/network_simplex.h>
#include <lemon/smart_graph.h>

using Numbers = std::vector<std::int32_t>;

static Numbers read_numbers(const char* path) {
    std::FILE* file = std::fopen(path, "rb");
    if (!file) {
        std::perror(path);
        std::exit(2);
    }
    Numbers numbers;
    for (std::int32_t number; std::fread(&number, sizeof number, 1, file) == 1;) {
        numbers.push_back(number);
    }
    return numbers;
}

template <typename Solve>
[[noreturn]] static void report(double limit, Solve solve) {
    const long microseconds = static_cast<long>(limit * 1e6) + 1;
    const itimerval timer{{0, 0}, {microseconds / 1000000, microseconds % 1000000}};
    timespec start, end;
    setitimer(ITIMER_PROF, &timer, nullptr);
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &start);
    const long weight = solve();
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &end);
    std::printf("%ld %.9f\n", weight,
                end.tv_sec - start.tv_sec + 1e-9 * (end.tv_nsec - start.tv_nsec));
    // Freeing deeply nested blossoms is no part of the solve.
    std::fflush(stdout);
    std::_Exit(0);
}

static void match(const Numbers& edges, double limit) {
    lemon::SmartGraph graph;
    lemon::SmartGraph::EdgeMap<int> weights(graph);
    graph.reserveNode(edges[0]);
    for (int node = 0; node < edges[0]; ++node) graph.addNode();
    for (std::size_t i = 1; i < edges.size(); i += 3) {
        const auto edge = graph.addEdge(graph.nodeFromId(edges[i]), graph.nodeFromId(edges[i + 1]));
        weights.set(edge, edges[i + 2]);
    }
    lemon::MaxWeightedMatching<lemon::SmartGraph> solver(graph, weights);
    report(limit, [&] { return solver.run(), solver.matchingWeight(); });
}

// Each tail sends its capacity to a sink, through heads or straight there.
template <typename Solver>
static void assign(const Numbers& edges, const Numbers& capacities, double limit) {
    lemon::SmartDigraph graph;
    lemon::SmartDigraph::ArcMap<int> costs(graph), uppers(graph);
    lemon::SmartDigraph::NodeMap<int> supplies(graph);
    const int sink = edges[0];
    for (int node = 0; node <= sink; ++node) supplies[graph.addNode()] = 0;
    const auto add = [&](int tail, int head, int cost, int upper) {
        const auto arc = graph.addArc(graph.nodeFromId(tail), graph.nodeFromId(head));
        costs[arc] = cost;
        uppers[arc] = upper;
    };
    for (std::size_t i = 1; i < edges.size(); i += 3) {
        add(edges[i], edges[i + 1], -edges[i + 2], 1);
        supplies[graph.nodeFromId(edges[i])] = capacities[edges[i]];
    }
    for (int node = 0; node < sink; ++node) {
        add(node, sink, 0, capacities[node]);
        supplies[graph.nodeFromId(sink)] -= supplies[graph.nodeFromId(node)];
    }
    Solver solver(graph);
    solver.costMap(costs).upperMap(uppers).supplyMap(supplies);
    report(limit, [&] { return solver.run(), -solver.totalCost(); });
}

int main(int argc, char** argv) {
    if (argc != 3 && argc != 5) {
        std::fputs("usage: lemon_driver EDGE_FILE LIMIT [CAPACITY_FILE simplex|scaling]\n", stderr);
        return 2;
    }
    const Numbers edges = read_numbers(argv[1]);
    const double limit = std::atof(argv[2]);
    if (argc == 3) {
        match(edges, limit);
    } else if (std::strcmp(argv[4], "simplex") == 0) {
        assign<lemon::NetworkSimplex<lemon::SmartDigraph>>(edges, read_numbers(argv[3]), limit);
    } else {
        assign<lemon::CostScaling<lemon::SmartDigraph>>(edges, read_numbers(argv[3]), limit);
    }
}
