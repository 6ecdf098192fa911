// Finds a puck's mass and its friction coefficient from a recording of its velocity, as it slides,
// is pushed sideways and comes to rest. Gradient descent runs through every step of a simulation.
#include <algorithm>
#include <array>
#include <cmath>
#include <cstdio>
#include <cstdlib>

#include <abut/abut.hpp>
#include <abut/derivatives.hpp>

namespace {

// A vector is (up, x, y), since a contact's normal comes first.
using Eigen::Matrix3d;
using Eigen::Vector3d;
using Coefficient = Eigen::Matrix<double, 1, 1>;

constexpr std::size_t steps = 120;
constexpr double tick = 0.01;     // s
constexpr double gravity = 9.81;  // m/s^2
const Vector3d launch(0, 3, 0);   // m/s

using Track = std::array<Vector3d, steps>;

struct Puck {
  double mu;
  double inverse_mass;
};

Vector3d push(std::size_t step) {
  return {0, 0, step < 50 ? 10.0 : 0.0};  // N
}

/// Stands in for the experiment: Coulomb's law in much finer steps, and a sensor's ripple.
Track record(Puck puck) {
  constexpr int parts = 100;
  Track track;
  Vector3d v = launch;
  for (std::size_t k = 0; k < steps; ++k) {
    for (int part = 0; part < parts; ++part) {
      v += tick / parts * puck.inverse_mass * push(k);
      v -= std::min(tick / parts * puck.mu * gravity, v.norm()) * v.normalized();
    }
    const auto phase = static_cast<double>(k * k);
    track[k] = v + 0.01 * Vector3d(0, std::sin(phase), std::cos(phase));
  }
  return track;
}

void require_solved(const abut::Result<double>& result) {
  if (result.status != abut::Status::Solved) {
    std::puts(abut::to_string(result.status));
    std::exit(1);
  }
}

/// Returns half the mean square error of the simulated velocities, and sets its gradient.
double misfit(Puck puck, const Track& recorded, Puck& slope) {
  static abut::Solver<double, 3> solver;
  static abut::Differentiator<double, 3> differentiator;
  const Matrix3d M = puck.inverse_mass * Matrix3d::Identity();
  const Coefficient mu(puck.mu);

  // q is the velocity that a step would end with if there were no floor, and z the floor's impulse.
  Track q;
  Track z;
  Track error;
  Vector3d v = launch;
  for (std::size_t k = 0; k < steps; ++k) {
    q[k] = v + tick * (puck.inverse_mass * push(k) - gravity * Vector3d::UnitX());
    z[k] = k > 0 ? z[k - 1] : Vector3d::Zero();
    require_solved(solver.solve(abut::CoulombContact(M, q[k], mu), z[k]));
    v = q[k] + puck.inverse_mass * z[k];
    error[k] = v - recorded[k];
  }

  // The same steps backwards. in_x is the gradient in x.
  double sum = 0;
  slope = {0, 0};
  Vector3d in_v = Vector3d::Zero();
  for (std::size_t k = steps; k-- > 0;) {
    sum += error[k].squaredNorm() / (2 * steps);
    in_v += error[k] / steps;
    const Vector3d in_z = puck.inverse_mass * in_v;
    Matrix3d in_M;
    Vector3d in_q;
    Coefficient in_mu;
    require_solved(differentiator.gradient(abut::CoulombContact(M, q[k], mu), z[k], in_z,
                                           abut::Gradient<double>().M(in_M).q(in_q).mu(in_mu)));
    slope.mu += in_mu[0];
    slope.inverse_mass += in_M.trace() + in_v.dot(z[k]) + tick * push(k).dot(in_v + in_q);
    in_v += in_q;
  }
  return sum;
}

}  // namespace

int main() {
  constexpr double true_mu = 0.4;
  constexpr double true_mass = 2;  // kg
  constexpr double rate = 0.03;
  const Track recorded = record({true_mu, 1 / true_mass});

  Puck puck{0.15, 1};
  for (int pass = 0; pass <= 140; ++pass) {
    Puck slope{};
    const double error = std::sqrt(2 * misfit(puck, recorded, slope));
    if (pass % 20 == 0) {
      std::printf("pass %3d: friction %.4f, mass %.4f kg, off by %.4f m/s\n", pass, puck.mu,
                  1 / puck.inverse_mass, error);
    }
    puck = {puck.mu - rate * slope.mu, puck.inverse_mass - rate * slope.inverse_mass};
  }
  std::printf("the truth: friction %.4f, mass %.4f kg\n", true_mu, true_mass);
  const double worst =
      std::max(std::abs(puck.mu / true_mu - 1), std::abs(puck.inverse_mass * true_mass - 1));
  return worst < 0.01 ? 0 : 1;
}
