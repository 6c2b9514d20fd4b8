// Usage: nsga2 zdt1|zdt3|dtlz2 SEED GENERATIONS
// pagmo's NSGA-II with 100 members. Every ten generations it prints a line of JSON, off the clock.
#include <cstdio>
#include <ctime>
#include <string>

#include <pagmo/algorithms/nsga2.hpp>
#include <pagmo/population.hpp>
#include <pagmo/problems/dtlz.hpp>
#include <pagmo/problems/zdt.hpp>

static void print(const pagmo::population &population, int generation, double seconds) {
  std::printf("{\"generation\":%d,\"seconds\":%.6f,\"vectors\":", generation, seconds);
  char beforeVector = '[';
  for (const auto &vector : population.get_f()) {
    std::putchar(beforeVector);
    for (std::size_t i = 0; i < vector.size(); i++) std::printf("%c%.12g", i == 0 ? '[' : ',', vector[i]);
    std::putchar(']');
    beforeVector = ',';
  }
  std::puts("]}");
}

int main(int, char **argv) {
  const std::string name = argv[1];
  const unsigned seed = std::stoul(argv[2]);
  const int generations = std::stoi(argv[3]), stride = 10;
  const auto problem = name == "dtlz2" ? pagmo::problem{pagmo::dtlz{2, 12, 3}}
                                       : pagmo::problem{pagmo::zdt{name == "zdt1" ? 1u : 3u, 30}};
  // A mutation rate of 1/n, as Deb and others advise.
  const pagmo::nsga2 algorithm{stride, 0.95, 10., 1. / problem.get_nx(), 50., seed};
  pagmo::population population{problem, 100, seed};
  double seconds = 0;
  for (int generation = stride; generation <= generations; generation += stride) {
    const auto before = std::clock();
    population = algorithm.evolve(population);
    seconds += double(std::clock() - before) / CLOCKS_PER_SEC;
    print(population, generation, seconds);
  }
}
