// Problems and solvers. The builders in contact/, obstacle/ and engines/ are included separately.
#pragma once

#include "abut/nonlinear.hpp"
#include "abut/problems.hpp"
#include "abut/solvers.hpp"
