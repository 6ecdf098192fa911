// A table on eight springy legs is rocked until legs lift and land again. Each time step is a
// contact problem, which every method solves twice: warm, from the last step's impulses, and cold.
#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <vector>

#include <abut/abut.hpp>

namespace {

constexpr int legs = 8;
constexpr int steps = 400;
constexpr double dt = 0.005;         // s
constexpr double compliance = 0.02;  // m/s of give at a leg for each N s of impulse

using Impulses = Eigen::Matrix<double, legs, 1>;
using Matrix = Eigen::Matrix<double, legs, legs>;

struct Step {
  Impulses q;
  Impulses last_answer;
};

/// Height, roll and pitch of a table of 10 kg, with small angles.
class Table {
 public:
  Table() {
    for (int leg = 0; leg < legs; ++leg) {
      const double angle = 2 * std::acos(-1.0) * leg / legs;
      jacobian_.row(leg) << 1, 0.4 * std::sin(angle), -0.6 * std::cos(angle);
    }
    M = jacobian_ * inverse_mass_.asDiagonal() * jacobian_.transpose();
    M.diagonal().array() += compliance;
  }

  /// Applies gravity and a turning torque, and gives q: how fast each leg may still approach.
  Impulses push(double time) {
    const Eigen::Vector3d force(-98.1, 34 * std::sin(6 * time), 45 * std::sin(4 * time));
    velocity_ += dt * inverse_mass_.cwiseProduct(force);
    return jacobian_ * (velocity_ + position_ / dt);
  }

  void land(const Impulses& z) {
    velocity_ += inverse_mass_.cwiseProduct(jacobian_.transpose() * z);
    position_ += dt * velocity_;
  }

  Matrix M;

 private:
  Eigen::Matrix<double, legs, 3> jacobian_;
  Eigen::Vector3d inverse_mass_{1 / 10.0, 1 / 0.5, 1 / 1.0};
  Eigen::Vector3d position_ = Eigen::Vector3d::Zero();
  Eigen::Vector3d velocity_ = Eigen::Vector3d::Zero();
};

struct Tally {
  int solved = 0;
  int iterations = 0;
  double worst_residual = 0;
  std::chrono::duration<double, std::micro> time{};
};

template <class Method>
Tally solve_all(const Matrix& M, const std::vector<Step>& history, bool warm) {
  static Method solver;
  Tally tally;
  const auto start = std::chrono::steady_clock::now();
  for (const Step& step : history) {
    Impulses z = warm ? step.last_answer : Impulses::Zero();
    const auto result = solver.solve(abut::Lcp(M, step.q), z);
    tally.solved += result.status == abut::Status::Solved ? 1 : 0;
    tally.iterations += result.iterations;
    tally.worst_residual = std::max(tally.worst_residual, result.residual);
  }
  tally.time = std::chrono::steady_clock::now() - start;
  return tally;
}

/// Solves every step again and prints a line for each start. False if any was not solved.
template <class Method>
bool replay(const char* name, const Matrix& M, const std::vector<Step>& history) {
  bool all_solved = true;
  for (const bool warm : {true, false}) {
    Tally tally = solve_all<Method>(M, history, warm);
    for (int again = 0; again < 4; ++again) {  // The fastest run is the least disturbed.
      tally.time = std::min(tally.time, solve_all<Method>(M, history, warm).time);
    }
    std::printf("%-17s %-5s %7d %11.1f %15.1e %13.2f\n", warm ? name : "", warm ? "warm" : "cold",
                tally.solved, static_cast<double>(tally.iterations) / steps, tally.worst_residual,
                tally.time.count() / steps);
    all_solved = all_solved && tally.solved == steps;
  }
  return all_solved;
}

}  // namespace

int main() {
  static abut::Solver<double, legs> solver;
  Table table;
  Impulses z = Impulses::Zero();
  std::vector<Step> history;
  int changes = 0;
  for (int step = 0; step < steps; ++step) {
    const Impulses q = table.push(step * dt);
    history.push_back({q, z});
    if (solver.solve(abut::Lcp(table.M, q), z).status != abut::Status::Solved) {
      return 1;
    }
    table.land(z);
    changes += ((z.array() > 0) != (history.back().last_answer.array() > 0)).any() ? 1 : 0;
  }

  std::printf("A rocking table on %d legs: %d time steps, in %d of which a leg lifts or lands.\n\n",
              legs, steps, changes);
  std::printf("method            start  solved  iterations  worst residual  microseconds\n");
  bool good = replay<abut::Solver<double, legs>>("Solver", table.M, history);
  good &= replay<abut::Lemke<double, legs>>("Lemke", table.M, history);
  good &= replay<abut::FullNewton<double, legs>>("FullNewton", table.M, history);
  good &= replay<abut::Pgip<double, legs>>("Pgip", table.M, history);
  good &= replay<abut::Homogeneous<double, legs>>("Homogeneous", table.M, history);
  good &= replay<abut::SemismoothNewton<double, legs>>("SemismoothNewton", table.M, history);
  good &= replay<abut::Qpcomp<double, legs>>("Qpcomp", table.M, history);
  std::printf("\nIterations and microseconds are means for one step.\n");
  return good ? 0 : 1;
}
