// Which impulses an island gets: exact ones if they can be had in time and do no harm.
#pragma once

#include "builders/engine/scene_island.hpp"

namespace abut::detail {

/// Stores them in the island's scene, and counts the outcome.
void apply_impulses(SceneIsland& island, const SceneSettings& settings, SceneWorkspace& workspace,
                    SceneReport& report);

}  // namespace abut::detail
