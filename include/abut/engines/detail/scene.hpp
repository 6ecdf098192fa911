// One step of an engine, as plain data. The library solves it, so that the loops are optimized
// however the engine's adapter is compiled.
#pragma once

#include <array>
#include <cstddef>

#include "abut/detail/call.hpp"
#include "abut/engines/counts.hpp"

namespace abut::detail {

/// A rigid body or a whole multibody.
struct SceneBody {
  int size;               ///< Its degrees of freedom; 0 if no impulse moves it.
  double mass;            ///< Of all its parts.
  double lightest;        ///< Of its parts.
  double kinetic_energy;  ///< Before the step; 0 if that is not known.
  double* inverse_mass;   ///< Semidefinite, by rows. Only the lower triangle is read; overwritten.
  double* velocity;       ///< Without any impulse; overwritten by what the impulses add to it.
};

enum class RowKind {
  Passive,  ///< A contact's normal or friction, a joint or a limit.
  Motor,    ///< May do work.
  Rolling,  ///< Friction that stops growing at a normal impulse of 1, as Bullet's does.
  Cone,     ///< Friction that is limited together with the next row's.
};

/// w = J (change in velocity) + compliance z + q, with the bounds of a BoxedLcp.
struct SceneRow {
  std::array<int, 2> body;  ///< In rising order, and then -1.
  const double* J;          ///< The first body's entries, then the second's.
  double diagonal;          ///< The engine's own idea of it, which gives the row's scale.
  double compliance;
  double q;
  double noise;  ///< How much of q may come from noise in a hard contact's distance.
  double lo;
  double hi;
  int normal;  ///< An earlier row, or -1.
  RowKind kind;
  double start;  ///< Where the engine's sweeps would start.
  double z;      ///< The guess, and then the answer.
};

struct SceneSize {
  int bodies = 0;
  int rows = 0;
  Work freedoms = 0;      ///< The sum of the bodies' sizes.
  Work mass_entries = 0;  ///< The sum of their squares.
  Work entries = 0;       ///< Of J.
};

/// The arrays are as long as a SceneSize says; the adapter fills them and sets the two counts.
struct Scene {
  SceneBody* bodies = nullptr;
  SceneRow* rows = nullptr;
  double* numbers = nullptr;  ///< For the bodies and rows to point into.
  int body_count = 0;
  int row_count = 0;
};

/// The solver's memory, which `grow` enlarges if it is not null.
struct SceneWorkspace {
  Workspace bytes;
  void* owner = nullptr;
  Workspace (*grow)(void* owner, std::size_t bytes) = nullptr;
};

struct SceneSettings {
  Options<double> options;  ///< For each island.
  double effort;
  int sweeps;       ///< The engine's own count.
  double rounding;  ///< Of the engine's scalar.
};

struct SceneReport {
  EngineCounts counts;
  Result<double> last{Status::Solved};  ///< At first, that of a problem with no rows.
  std::size_t solver_bytes = 0;         ///< The most that an island has asked for.
};

std::size_t scene_bytes(const SceneSize& size);

/// Lays out a scene in scene_bytes(size) of memory.
Scene make_scene(const SceneSize& size, Workspace memory);

/// Takes what make_scene was given and what it returned. Adds to the report.
void solve_scene(const SceneSize& size, Workspace memory, const Scene& scene,
                 const SceneSettings& settings, SceneWorkspace workspace, SceneReport& report);

}  // namespace abut::detail
