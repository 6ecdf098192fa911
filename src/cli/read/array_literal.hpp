// An array as a language writes it: [[1, 2], [3, 4]] in JSON and Python, [1 2; 3 4] in MATLAB.
#pragma once

#include "cli/problem.hpp"
#include "cli/read/text_input.hpp"

namespace abut::cli {

/// Whether, after any comments, a bracket opens, alone or as in `M = [` or `np.array([`. It takes
/// nothing from the input.
bool begins_array_literal(TextInput& input);

/// The input must hold that array and nothing more. A flat one is a row.
Matrix read_array_literal(TextInput& input);

}  // namespace abut::cli
