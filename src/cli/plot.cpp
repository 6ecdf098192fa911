#include "cli/plot.hpp"

#include <algorithm>
#include <cmath>

namespace abut::cli {
namespace {

// A logarithmic axis has no 0, and a huge residual would flatten the rest of the picture.
constexpr double least_residual = 1e-16;
constexpr double most_residual = 1e4;
constexpr double steps_a_decade = 64;  // A pixel or two.

/// Rounds up, so that the picture never promises more than a solve gave.
int step_of(double value) {
  return static_cast<int>(std::ceil(std::log10(value) * steps_a_decade));
}

double value_of(int step) {
  return std::pow(10.0, step / steps_a_decade);
}

/// A residual holds until the next one is known.
std::vector<svg::Point> staircase(const std::vector<svg::Point>& points) {
  std::vector<svg::Point> stairs;
  for (const svg::Point& point : points) {
    if (!stairs.empty()) {
      stairs.push_back({point.x, stairs.back().y});
    }
    stairs.push_back(point);
  }
  return stairs;
}

}  // namespace

void Plot::add(const Problem& problem, Settings settings) {
  std::vector<svg::Point> points;
  const auto record = [&points](Work work, double residual) {
    // A solve that is cut off returns the best point that it has seen.
    const double best = std::fmin(residual, points.empty() ? most_residual : points.back().y);
    const svg::Point point{std::max(static_cast<double>(work), 1.0),
                           std::max(best, least_residual)};
    if (points.size() > 1 && step_of(points.back().x) == step_of(point.x)) {
      points.pop_back();
    }
    points.push_back(point);
  };
  const int max_iterations = settings.max_iterations;
  settings.max_iterations = 0;
  const Answer guess = solve(problem, settings);
  record(guess.work, guess.residual);
  settings.max_iterations = max_iterations;
  const Answer answer = solve(problem, settings, record);
  if (answer.status == Status::InvalidInput || answer.status == Status::Infeasible ||
      answer.status == Status::Unbounded) {
    return;
  }
  record(answer.work, answer.residual);

  Curves& curves = methods_[static_cast<std::size_t>(settings.method)];
  if (curves.problems++ == 0) {
    curves.first = points;
  }
  for (std::size_t i = 0; i < points.size(); ++i) {
    auto& levels = curves.moves[step_of(points[i].x)];
    ++levels[step_of(points[i].y)];
    if (i > 0) {
      --levels[step_of(points[i - 1].y)];
    }
  }
}

/// At each amount of work, the residual that `rank` of the problems have reached.
std::vector<svg::Point> Plot::quantile(const Curves& curves, std::size_t rank) {
  std::vector<svg::Point> points;
  std::map<int, std::int64_t> at_level;
  for (const auto& [step, moves] : curves.moves) {
    for (const auto& [level, change] : moves) {
      at_level[level] += change;
    }
    std::int64_t reached = 0;
    for (const auto& [level, count] : at_level) {
      reached += count;
      if (reached >= static_cast<std::int64_t>(rank)) {
        points.push_back({value_of(step), std::min(value_of(level), most_residual)});
        break;
      }
    }
  }
  return points;
}

std::string Plot::svg(const std::string& title) const {
  std::vector<svg::Line> lines;
  std::size_t problems = 0;
  for (std::size_t i = 0; i < methods_.size(); ++i) {
    const Curves& curves = methods_[i];
    const std::string name(method_names[i]);
    const int colour = static_cast<int>(i);
    problems = std::max(problems, curves.problems);
    if (curves.problems == 1) {
      lines.push_back({name, staircase(curves.first), colour});
    } else if (curves.problems > 1) {
      lines.push_back({name, staircase(quantile(curves, curves.problems)), colour});
      lines.push_back({"", staircase(quantile(curves, (curves.problems + 1) / 2)), colour, true});
    }
  }
  const std::string subtitle =
      problems == 0   ? "Nothing to draw: every problem was refused, or has no solution"
      : problems == 1 ? "The best residual so far"
                      : "The best residual so far, over " + std::to_string(problems) +
                            " problems: the worst (solid) and the median (dashed)";
  return svg::line_chart({title, subtitle, "work (multiply-adds)", "residual"}, lines);
}

}  // namespace abut::cli
