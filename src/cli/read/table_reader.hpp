// M and q from two tables of numbers, as MATLAB, NumPy and spreadsheets save them.
#pragma once

#include "cli/problem.hpp"
#include "cli/read/text_input.hpp"

namespace abut::cli {

enum class DecimalMark { Unknown, Point, Comma };

/// Throws a Refusal unless the tables can be read in just one way. An unknown mark is found from
/// the numbers.
Problem read_tables(TextInput& M, TextInput& q, DecimalMark mark = DecimalMark::Unknown);

}  // namespace abut::cli
