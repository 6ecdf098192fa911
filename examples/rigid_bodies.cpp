// Discs roll down a ramp and pile up in a bin, under Coulomb friction.
// usage: rigid_bodies [OUT.svg]   writes an animation; a viewer that cannot play it shows one
// frame.
#include <algorithm>
#include <array>
#include <cmath>
#include <cstdio>
#include <fstream>
#include <vector>

#include <abut/abut.hpp>
#include <abut/contact/step.hpp>

namespace {

using Eigen::Vector2d;

constexpr int discs = 12;
constexpr int dofs = 3 * discs;  // x, y and the angle of each.
constexpr int most_contacts = 40;
constexpr double dt = 0.005;
constexpr int steps = 1000;
constexpr int steps_per_frame = 10;
constexpr int still_frame = 34;

using State = Eigen::Matrix<double, dofs, 1>;
using Step = abut::ContactStep<double, abut::FrictionCone, dofs, most_contacts>;

struct Wall {
  double x0, y0, x1, y1;
};
constexpr std::array<Wall, 4> walls{
    {{0.1, 1.5, 2.3, 0.8}, {2.3, 0.8, 2.6, 0.1}, {2.6, 0.1, 3.5, 0.1}, {3.5, 0.1, 3.9, 1.9}}};

double radius(int disc) {
  return 0.09 + 0.025 * (disc % 3);
}

class World {
 public:
  World() {
    for (int i = 0; i < discs; ++i) {
      const double mass = 100 * radius(i) * radius(i);
      mass_.diagonal().segment<3>(3 * i) << mass, mass, mass * radius(i) * radius(i) / 2;
      position.segment<2>(3 * i) << 0.25 + 0.31 * (i % 6), i < 6 ? 1.65 : 1.98;
    }
  }

  bool advance() {
    State free = velocity_;
    for (int i = 0; i < discs; ++i) {
      free[3 * i + 1] -= 9.81 * dt;
    }
    step_.begin(mass_, velocity_, free, dt);
    abut::ContactId pair = 0;
    for (int i = 0; i < discs; ++i) {
      for (const Wall& wall : walls) {
        const Vector2d from(wall.x0, wall.y0);
        const Vector2d along = Vector2d(wall.x1, wall.y1) - from;
        const double share = (centre(i) - from).dot(along) / along.squaredNorm();
        touch(pair++, i, -1, from + std::clamp(share, 0.0, 1.0) * along);
      }
      for (int other = 0; other < i; ++other) {
        touch(pair++, i, other, centre(other));
      }
    }
    if (step_.solve(solver_, cache_).status != abut::Status::Solved ||
        step_.next_velocity(velocity_) != abut::Fault::None) {
      return false;
    }
    position += dt * velocity_;
    return true;
  }

  State position = State::Zero();
  double deepest_overlap = 0;

 private:
  [[nodiscard]] Vector2d centre(int disc) const { return position.segment<2>(3 * disc); }

  /// Adds the contact of a disc with another, or with a point of a wall, if it may close.
  void touch(abut::ContactId id, int disc, int other, const Vector2d& point) {
    constexpr double reach = 0.04;  // More than any pair closes in a step.
    const Vector2d apart = centre(disc) - point;
    abut::Contact<double> contact;
    contact.gap = apart.norm() - radius(disc) - (other < 0 ? 0 : radius(other));
    if (contact.gap > reach) {
      return;
    }
    deepest_overlap = std::max(deepest_overlap, -contact.gap);
    const Vector2d n = apart.normalized();
    Eigen::Matrix<double, 2, dofs> J = Eigen::Matrix<double, 2, dofs>::Zero();
    J.middleCols<3>(3 * disc) << n.x(), n.y(), 0, -n.y(), n.x(), -radius(disc);
    if (other >= 0) {
      J.middleCols<3>(3 * other) << -n.x(), -n.y(), 0, n.y(), -n.x(), -radius(other);
    }
    contact.mu = 0.4;
    contact.id = id;
    contact.frame.topLeftCorner<2, 2>() << n.x(), -n.y(), n.y(), n.x();
    step_.add_contact(J, contact);
  }

  Eigen::Matrix<double, dofs, dofs> mass_ = Eigen::Matrix<double, dofs, dofs>::Zero();
  State velocity_ = State::Zero();
  Step step_;
  abut::Solver<double, Step::max_rows> solver_;
  abut::ContactCache<double, most_contacts> cache_;
};

/// Opens a group that is moved or turned by `value(frame)`.
template <class Value>
void animate(std::ostream& svg, const char* type, const std::vector<State>& frames, Value value) {
  svg << "<g transform='" << type << '(';
  value(frames[still_frame]);
  svg << ")'><animateTransform attributeName='transform' type='" << type << "' dur='" << steps * dt
      << "s' repeatCount='indefinite' values='";
  for (const State& frame : frames) {
    svg << (&frame == frames.data() ? "" : ";");
    value(frame);
  }
  svg << "'/>\n";
}

bool write_svg(const char* path, const std::vector<State>& frames) {
  constexpr std::array colours{"#e69f00", "#56b4e9", "#009e73"};
  const auto pixels = [](double metres) { return std::round(1600 * metres) / 10; };
  std::ofstream svg(path);
  svg << "<svg xmlns='http://www.w3.org/2000/svg' width='640' height='350' viewBox='0 0 640 350'>\n"
         "<rect width='640' height='350' fill='white'/>\n"
         "<g transform='matrix(1 0 0 -1 0 350)' stroke='#333' stroke-width='2'>\n";
  for (const Wall& wall : walls) {
    svg << "<path d='M" << pixels(wall.x0) << ' ' << pixels(wall.y0) << 'L' << pixels(wall.x1)
        << ' ' << pixels(wall.y1) << "'/>\n";
  }
  for (int i = 0; i < discs; ++i) {
    animate(svg, "translate", frames,
            [&](const State& at) { svg << pixels(at[3 * i]) << ' ' << pixels(at[3 * i + 1]); });
    animate(svg, "rotate", frames,
            [&](const State& at) { svg << std::round(57.296 * at[3 * i + 2]); });
    svg << "<circle r='" << pixels(radius(i)) - 1 << "' fill='"
        << colours.at(static_cast<std::size_t>(i % 3)) << "'/><path d='M0 0H" << pixels(radius(i))
        << "'/></g></g>\n";
  }
  return static_cast<bool>(svg << "</g></svg>\n" << std::flush);
}

}  // namespace

int main(int argc, char** argv) {
  static World world;
  std::vector<State> frames;
  for (int step = 0; step <= steps; ++step) {
    if (step % steps_per_frame == 0) {
      frames.push_back(world.position);
    }
    if (!world.advance()) {
      std::printf("step %d was not solved\n", step);
      return 1;
    }
  }
  std::printf("%d steps solved; the deepest overlap was %.2g mm\n", steps,
              1000 * world.deepest_overlap);
  if (argc > 1 && !write_svg(argv[1], frames)) {
    std::fprintf(stderr, "%s cannot be written\n", argv[1]);
    return 1;
  }
  return world.deepest_overlap < 1e-4 ? 0 : 1;
}
