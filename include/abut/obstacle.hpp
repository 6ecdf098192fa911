// Strings, beams, membranes and plates that a load presses against obstacles.
#pragma once

#include "abut/obstacle/bodies.hpp"
#include "abut/obstacle/model.hpp"
#include "abut/solvers.hpp"
