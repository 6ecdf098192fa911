// A safety filter. A robot is told to head straight for its goal, and each tick a small quadratic
// program finds the nearest velocity that keeps it clear of every pillar.
#include <algorithm>
#include <cstdio>

#include <abut/program.hpp>

namespace {

constexpr int pillars = 4;
constexpr float tick = 0.01F;     // s
constexpr float top_speed = 1;    // m/s, along each axis
constexpr float radius = 0.6F;    // m: a pillar's and the robot's together
constexpr float approach = 4;     // 1/s: the speed allowed towards a pillar, for each metre left
constexpr float margin = 0.005F;  // m: covers the solver's tolerance
const Eigen::Matrix<float, 2, pillars> centres{{1.5F, 3, 3.2F, 5}, {0.2F, -0.9F, 0.7F, -0.2F}};

float clearance(const Eigen::Vector2f& position) {
  return (centres.colwise() - position).colwise().norm().minCoeff() - radius;
}

class Filter {
 public:
  /// Minimizes |velocity - wanted|^2 / 2. Last tick's answer is this tick's guess.
  Eigen::Vector2f apply(const Eigen::Vector2f& position, const Eigen::Vector2f& wanted) {
    Eigen::Matrix<float, pillars, 2> G;
    Eigen::Matrix<float, pillars, 1> h;
    for (int i = 0; i < pillars; ++i) {
      const Eigen::Vector2f towards = centres.col(i) - position;
      G.row(i) = towards.normalized();
      h[i] = approach * (towards.norm() - radius - margin);
    }
    const Eigen::Matrix2f H = Eigen::Matrix2f::Identity();
    const Eigen::Vector2f c = -wanted;
    const Eigen::Vector2f hi = Eigen::Vector2f::Constant(top_speed);
    const Eigen::Vector2f lo = -hi;

    abut::Options<float> options;
    options.max_work = 50'000;
    const auto result = solver_.solve(abut::Program(H, c).inequalities(G, h).bounds(lo, hi),
                                      velocity_, multipliers_, options);
    most_work = std::max(most_work, result.work);
    if (result.status != abut::Status::Solved) {
      ++stops;
      return Eigen::Vector2f::Zero();  // Standing still is always safe.
    }
    return velocity_;
  }

  abut::Work most_work = 0;
  int stops = 0;

 private:
  abut::ProgramSolver<float, 2 + pillars> solver_;
  Eigen::Vector2f velocity_ = Eigen::Vector2f::Zero();
  Eigen::Matrix<float, pillars, 1> multipliers_ = Eigen::Matrix<float, pillars, 1>::Zero();
};

}  // namespace

int main() {
  const Eigen::Vector2f goal(6.5F, 0);
  Filter filter;
  Eigen::Vector2f position(0, 0);
  Eigen::Vector2f unfiltered = position;
  float least = clearance(position);
  float least_unfiltered = least;
  for (int step = 0; step < 2000; ++step) {
    position += tick * filter.apply(position, goal - position);
    unfiltered += tick * (goal - unfiltered);
    least = std::min(least, clearance(position));
    least_unfiltered = std::min(least_unfiltered, clearance(unfiltered));
  }
  const float miss = (goal - position).norm();
  std::printf("least clearance: %.3f m with the filter, %.3f m without\n",
              static_cast<double>(least), static_cast<double>(least_unfiltered));
  std::printf("ended %.3f m from the goal; %d stops; at most %lld multiply-adds a tick\n",
              static_cast<double>(miss), filter.stops, static_cast<long long>(filter.most_work));
  return least >= 0 && least_unfiltered < 0 && miss < 0.01F && filter.stops == 0 ? 0 : 1;
}
