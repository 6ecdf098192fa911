// One JSON object as fields.
#pragma once

#include "cli/read/fields.hpp"
#include "cli/read/json_text.hpp"

namespace abut::cli {

/// Reads the object whose opening brace is next in the input. Numbers are kept only for known keys.
/// After a Refusal, the fields hold what came before it.
void read_fields(JsonText& text, const TextInput& input, Fields& fields);

}  // namespace abut::cli
