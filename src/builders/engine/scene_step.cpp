// Lays out an engine's step in memory, and splits it into islands.
#include "abut/engines/detail/scene.hpp"
#include "builders/engine/island_impulses.hpp"
#include "linalg/sparse/graph.hpp"

namespace abut::detail {
namespace {

/// Lists of items by key, each in rising order.
struct Buckets {
  Buckets(int keys, int count, Room& room)
      : starts(room.keep<int>(keys + 2)), items(room.keep<int>(count)) {}

  /// An item whose key is -1 is left out.
  template <class Key>
  void sort(int keys, int count, Key key) {
    fill(keys + 2, 0, starts);
    for (int i = 0; i < count; ++i) {
      const int k = key(i);
      starts[k + 2] += k >= 0 ? 1 : 0;
    }
    accumulate_counts(keys + 1, starts);
    for (int i = 0; i < count; ++i) {
      if (const int k = key(i); k >= 0) {
        items[starts[k + 1]++] = i;
      }
    }
  }
  Strided<const int> operator[](int key) const {
    return {items + starts[key], starts[key + 1] - starts[key]};
  }

  int* starts;
  int* items;
};

struct SceneMemory {
  SceneMemory(const SceneSize& size, Workspace memory)
      : room(memory.data, memory.bytes),
        scene{room.keep<SceneBody>(size.bodies), room.keep<SceneRow>(size.rows),
              room.keep<double>(size.freedoms + size.mass_entries + size.entries)},
        parents(room.keep<int>(size.bodies)),
        bodies(size.bodies, size.bodies, room),
        rows(size.bodies, size.rows, room),
        island(size, room) {}

  Room room;
  Scene scene;
  int* parents;
  Buckets bodies;
  Buckets rows;
  SceneIsland island;
};

}  // namespace

std::size_t scene_bytes(const SceneSize& size) {
  return static_cast<std::size_t>(SceneMemory(size, {}).room.bytes_needed());
}

Scene make_scene(const SceneSize& size, Workspace memory) {
  return SceneMemory(size, memory).scene;
}

void solve_scene(const SceneSize& size, Workspace memory, const Scene& scene,
                 const SceneSettings& settings, SceneWorkspace workspace, SceneReport& report) {
  SceneMemory parts(size, memory);
  const int bodies = scene.body_count;
  DisjointSets touching(bodies, parts.parents);
  for (int i = 0; i < scene.row_count; ++i) {
    const auto [a, b] = scene.rows[i].body;
    if (a < 0) {
      scene.rows[i].z = 0;
    } else if (b >= 0) {
      touching.join(a, b);
    }
  }
  parts.bodies.sort(bodies, bodies, [&](int b) { return touching.find(b); });
  parts.rows.sort(bodies, scene.row_count, [&](int i) {
    return scene.rows[i].body[0] < 0 ? -1 : touching.find(scene.rows[i].body[0]);
  });
  SceneIsland& island = parts.island;
  for (int root = 0; root < bodies; ++root) {
    if (parts.bodies[root].size > 0) {
      island.load(scene, parts.rows[root], parts.bodies[root], settings.rounding);
      apply_impulses(island, settings, workspace, report);
    }
  }
}

}  // namespace abut::detail
