// Solves a maximum weight matching with LEMON, and prints its weight and the seconds of the solve.
// The file holds 32-bit integers: the number of nodes, then (u, v, weight) for each edge.
#include <chrono>
#include <cstdint>
#include <cstdio>

#include <lemon/matching.h>
#include <lemon/smart_graph.h>

int main(int argc, char** argv) {
    std::FILE* file = argc == 2 ? std::fopen(argv[1], "rb") : nullptr;
    std::int32_t nodes, edge[3];
    if (!file || std::fread(&nodes, sizeof nodes, 1, file) != 1) {
        std::fputs("usage: lemon_driver EDGE_FILE\n", stderr);
        return 2;
    }
    lemon::SmartGraph graph;
    lemon::SmartGraph::EdgeMap<int> weights(graph);
    graph.reserveNode(nodes);
    for (int node = 0; node < nodes; ++node) graph.addNode();
    while (std::fread(edge, sizeof edge, 1, file) == 1) {
        weights.set(graph.addEdge(graph.nodeFromId(edge[0]), graph.nodeFromId(edge[1])), edge[2]);
    }

    lemon::MaxWeightedMatching<lemon::SmartGraph> solver(graph, weights);
    const auto start = std::chrono::steady_clock::now();
    solver.run();
    const std::chrono::duration<double> seconds = std::chrono::steady_clock::now() - start;
    std::printf("%d %.9f\n", solver.matchingWeight(), seconds.count());
    // Freeing deeply nested blossoms is no part of the solve.
    std::fflush(stdout);
    std::_Exit(0);
}
