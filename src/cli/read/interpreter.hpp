// Gives the fields of a file their meaning, and refuses those that cannot have one.
#pragma once

#include "cli/read/fields.hpp"

namespace abut::cli {

/// Takes the numbers out of the fields.
Problem problem_from(Fields& fields, Warnings& warnings);

/// Whether the fields are a log in a format that only a later abut knows.
bool is_newer_log(const Fields& fields);

}  // namespace abut::cli
