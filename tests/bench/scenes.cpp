// Whole steps inside Bullet, under BulletConstraintSolver and under Bullet's own sweeps.
#include "section.hpp"

// The scenes lie beside the corpus, which was recorded from them.
#if __has_include(<scenes.hpp>)
#include <algorithm>
#include <array>
#include <cstdio>
#include <ctime>
#include <fstream>
#include <functional>
#include <limits>
#include <stdexcept>

#include <scenes.hpp>

#include "abut/engines/bullet.hpp"
#include "table.hpp"
#include "timing.hpp"

namespace abut::bench {
namespace {

constexpr std::size_t scene_steps = 180;
constexpr const char* loaded_title = "loaded pyramid, 55";

struct Staging {
  const char* title;
  const char* scene;
  int size = 1;
  std::function<void(Scene&)> dress = [](Scene& /*unused*/) {};
};

void build_wall(Scene& scene) {
  for (int level = 0; level < 8; ++level) {
    for (int i = 0; i < 8 - level % 2; ++i) {
      const btVector3 at = scene.at(1.02 * (i + 0.5 * (level % 2)), 0, 0.25 + 0.5 * level, 0.005);
      scene.add(1, new btBoxShape({0.5, 0.25, 0.25}), at, 0.005 * scene.unit());
    }
  }
}

void throw_ball(Scene& scene) {
  scene.pushed = false;
  scene.add(50, new btSphereShape(1), {5, -4, 3})->setLinearVelocity({0, 12, 2});
}

void use_defaults(Scene& scene) {
  scene.world.getSolverInfo().m_solverMode = btContactSolverInfo().m_solverMode;
}

/// The same steps every time, so each keeps the least time that it has taken.
struct Steps {
  void run(const Staging& staging, btConstraintSolver& solver) {
    Scene scene(staging.scene, 1, solver, staging.size);
    staging.dress(scene);
    scene.world.getSolverInfo().m_numIterations = 50;
    for (double& least : seconds) {
      const std::clock_t start = std::clock();
      scene.step();
      least = std::min(least, static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC);
      for (const btRigidBody* body : scene.bodies) {
        top_speed = std::max(body->getLinearVelocity().length(), top_speed);
      }
    }
    moved = scene.farthest_move();
    ending.clear();
    for (const btRigidBody* body : scene.bodies) {
      if (body->getInvMass() > 0) {
        ending.push_back(body->getWorldTransform());
      }
    }
  }

  Samples seconds = Samples(scene_steps, std::numeric_limits<double>::infinity());
  double top_speed = 0;
  double moved = 0;
  std::vector<btTransform> ending;
};

/// Cubes of 1 m from behind and a little above, the last in another colour.
void draw_cubes(std::ostream& out, const std::vector<btTransform>& cubes, double middle) {
  const btMatrix3x3 view(btQuaternion({1, 0, 0}, 0.25) * btQuaternion({0, 0, 1}, SIMD_PI - 0.2));
  std::vector<std::pair<double, std::string>> faces;
  for (const btTransform& cube : cubes) {
    const btMatrix3x3 axes = (view * cube.getBasis()).transpose();
    const btVector3 centre = view * (cube.getOrigin() - btVector3(4.95, 0, 0));
    for (int k = 0; k < 3; ++k) {
      const btVector3 normal = axes[k].y() < 0 ? axes[k] : -axes[k];
      std::string face = "<polygon points='";
      for (const auto& [a, b] : {std::pair{1, 1}, {1, -1}, {-1, -1}, {-1, 1}}) {
        const btVector3 at = centre + (normal + a * axes[(k + 1) % 3] + b * axes[(k + 2) % 3]) / 2;
        face += figure(middle + 21 * at.x()) + ',' + figure(275 - 21 * at.z()) + ' ';
      }
      const long light = std::lround(62 + 22 * normal.dot({-0.4, -0.45, 0.8}));
      face += &cube == &cubes.back() ? "' fill='hsl(14,80%," + whole(light - 18)
                                     : "' fill='hsl(208,45%," + whole(light);
      faces.emplace_back(centre.y(), face + "%)'/>\n");
    }
  }
  std::stable_sort(faces.begin(), faces.end(),
                   [](const auto& a, const auto& b) { return a.first > b.first; });
  for (const auto& face : faces) {
    out << face.second;
  }
}

void draw_loaded(const Steps& bullet, const Steps& own) {
  const std::string path = picture_folder() + "/loaded-pyramid.svg";
  std::ofstream out(path);
  out << "<svg xmlns='http://www.w3.org/2000/svg' width='840' height='360' viewBox='0 0 840 360'>\n"
         "<title>55 boxes after three seconds; the top one weighs 1,000 times the others</title>\n"
         "<rect width='840' height='360' fill='white'/>\n"
         "<g font-family='sans-serif' font-size='17' text-anchor='middle' fill='#222'>\n"
         "<text x='240' y='28'>Bullet, 50 sweeps</text><text x='660' y='28'>abut</text></g>\n"
         "<g stroke='#234' stroke-width='0.6' stroke-linejoin='round'>\n";
  draw_cubes(out, bullet.ending, 240);
  draw_cubes(out, own.ending, 660);
  if (!(out << "</g></svg>\n" << std::flush)) {
    throw std::runtime_error("cannot write " + path);
  }
}

std::string metres(double distance) {
  std::array<char, 16> text{};
  std::snprintf(text.data(), text.size(), "%.0e", distance);
  return distance < 1e-15 ? "0" : distance < 1e-3 ? text.data() : figure(distance);
}

void race_scenes(std::ostream& out) {
  Table table({"scene", "Bullet, ms", "mean, ratio", "worst, ratio", "solved, %", "moves, m",
               "Bullet's", "fastest, m/s", "Bullet's"});
  for (const Staging& staging : {Staging{"pyramid, 55 boxes", "pyramid"},
                                 {"jenga, 54", "jenga"},
                                 {"wall, 60", "", 1, build_wall},
                                 {loaded_title, "loaded"},
                                 {"the same, default mode", "loaded", 1, use_defaults},
                                 {"pyramid, 465", "pyramid", 3},
                                 {"bridge, 45", "bridge"},
                                 {"bin, 96", "bin"},
                                 {"pyramid knocked down, 56", "pyramid", 1, throw_ball},
                                 {"loaded pyramid that rocks, 210", "loaded", 2},
                                 {"squeezed, 4", "squeezed"}}) {
    Steps own;
    Steps bullet;
    EngineCounts counts;
    for (int pass = 0; pass < 3; ++pass) {
      BulletConstraintSolver solver;
      btSequentialImpulseConstraintSolver sweeps;
      own.run(staging, solver);
      bullet.run(staging, sweeps);
      counts = solver.counts();
    }
    const auto islands = static_cast<double>(counts.solved + counts.approximate + counts.failed);
    table.add({staging.title, figure(1e3 * mean(bullet.seconds)),
               figure(mean(own.seconds) / mean(bullet.seconds)),
               figure(quantile(own.seconds, 1) / quantile(bullet.seconds, 1)),
               whole(std::lround(100 * static_cast<double>(counts.solved) / islands)),
               metres(own.moved), metres(bullet.moved), metres(own.top_speed),
               metres(bullet.top_speed)});
    if (std::string(staging.title) == loaded_title) {
      draw_loaded(bullet, own);
    }
  }
  out << table;
}

}  // namespace
}  // namespace abut::bench

#else

namespace abut::bench {
namespace {

void race_scenes(std::ostream& out) {
  out << "Skipped: scenes/scenes.hpp is not beside ABUT_CORPUS.\n\n";
}

}  // namespace
}  // namespace abut::bench

#endif

namespace abut::bench {
namespace {

const Section scenes_section("scenes", "whole steps inside Bullet, beside its sweeps", race_scenes);

}  // namespace
}  // namespace abut::bench
