// MATLAB's .mat files of any version, through matio.
#pragma once

#include "cli/read/byte_input.hpp"
#include "cli/read/fields.hpp"

namespace abut::cli {

/// The variables; or the fields of a struct, if that is the only variable and has no known name.
Fields read_mat(ByteInput& input, Wanted wanted);

}  // namespace abut::cli
