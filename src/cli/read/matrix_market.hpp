// NIST's Matrix Market exchange format, dense (array) and sparse (coordinate).
#pragma once

#include "cli/read/fields.hpp"
#include "cli/read/text_input.hpp"

namespace abut::cli {

/// Takes nothing but empty lines.
bool is_matrix_market(TextInput& input);

/// Adds the matrix under `key`.
void read_matrix_market(TextInput& input, const std::string& key, Fields& fields);

}  // namespace abut::cli
