// From the files on the command line to problems, whatever their formats.
#pragma once

#include <functional>

#include "cli/problem.hpp"
#include "cli/read/byte_input.hpp"
#include "cli/read/table_reader.hpp"

namespace abut::cli {

/// Visits each problem of a file as soon as it has been read. Throws a Refusal for a bad problem,
/// or if there is none.
void read_problems(ByteInput& file, const Warn& warn,
                   const std::function<void(const Problem&)>& visit);

/// M and q from a file each. The mark is for those that are tables.
Problem read_pair(ByteInput& M, ByteInput& q, DecimalMark mark = DecimalMark::Unknown);

}  // namespace abut::cli
