// Fits a damped sine with Ceres's automatic derivatives, from arrays to standard errors.
// Usage: ceres_fit FILE rows|block REPEAT A K W P C, where FILE holds all times and then all values.
#include <ceres/ceres.h>

#include <chrono>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <fstream>
#include <string>
#include <vector>

constexpr int kParameters = 5;

struct Rows {
  const double *times, *values;
  int count;

  template <typename T>
  bool operator()(const T *p, T *residuals) const {
    for (int i = 0; i < count; i++) {
      residuals[i] = values[i] - (p[0] * exp(-p[1] * times[i]) * sin(p[2] * times[i] + p[3]) + p[4]);
    }
    return true;
  }
};

static bool fit(const Rows &all, bool is_one_block, double *p, double *errors) {
  ceres::Problem problem;
  if (is_one_block) {
    using Cost = ceres::AutoDiffCostFunction<Rows, ceres::DYNAMIC, kParameters>;
    problem.AddResidualBlock(new Cost(new Rows(all), all.count), nullptr, p);
  } else {
    using Cost = ceres::AutoDiffCostFunction<Rows, 1, kParameters>;
    for (int i = 0; i < all.count; i++) {
      problem.AddResidualBlock(new Cost(new Rows{all.times + i, all.values + i, 1}), nullptr, p);
    }
  }
  ceres::Solver::Options options;
  // The fastest of its choices on this problem, here and for the covariance.
  options.linear_solver_type = ceres::DENSE_NORMAL_CHOLESKY;
  options.logging_type = ceres::SILENT;
  ceres::Solver::Summary summary;
  ceres::Solve(options, &problem, &summary);

  ceres::Covariance::Options method;
  method.algorithm_type = ceres::DENSE_SVD;
  ceres::Covariance covariance(method);
  if (!covariance.Compute(std::vector<const double *>{p}, &problem)) return false;
  double matrix[kParameters * kParameters];
  covariance.GetCovarianceBlock(p, p, matrix);
  const double variance = 2 * summary.final_cost / (all.count - kParameters);
  for (int j = 0; j < kParameters; j++) errors[j] = std::sqrt(variance * matrix[j * kParameters + j]);
  return summary.termination_type == ceres::CONVERGENCE;
}

static void print(const char *name, const double *numbers, int count, const char *ending) {
  std::printf("\"%s\":[", name);
  for (int i = 0; i < count; i++) std::printf("%s%.17g", i > 0 ? "," : "", numbers[i]);
  std::printf("]%s", ending);
}

int main(int argc, char **argv) {
  if (argc != 4 + kParameters) return 2;
  std::ifstream file(argv[1], std::ios::binary | std::ios::ate);
  if (!file) return 2;
  std::vector<double> data(file.tellg() / sizeof(double));
  file.seekg(0).read(reinterpret_cast<char *>(data.data()), data.size() * sizeof(double));
  const int count = data.size() / 2;

  double p[kParameters], errors[kParameters];
  std::vector<double> seconds(std::atoi(argv[3]));
  for (double &taken : seconds) {
    for (int j = 0; j < kParameters; j++) p[j] = std::atof(argv[4 + j]);
    const auto start = std::chrono::steady_clock::now();
    if (!fit({data.data(), data.data() + count, count}, argv[2] == std::string("block"), p, errors)) return 1;
    taken = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  }
  std::printf("{");
  print("seconds", seconds.data(), seconds.size(), ",");
  print("values", p, kParameters, ",");
  print("errors", errors, kParameters, "}\n");
}
