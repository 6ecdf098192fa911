// The frictional contact problems of FCLIB, local and global.
#pragma once

#include "cli/read/byte_input.hpp"

#include "cli/problem.hpp"

namespace abut::cli {

/// A global problem, M v = H r + f and u = H'v + w, comes as J = H', the mass M and
/// q = w + H' M^-1 f. The guess is the file's first.
Problem read_fclib(ByteInput& input);

}  // namespace abut::cli
