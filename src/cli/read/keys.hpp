// The keys of problems and programs, and the hunt for misspelt ones.
#pragma once

#include <string>
#include <string_view>

#include "cli/read/fields.hpp"

namespace abut::cli {

/// Whose names a file uses. All but the first are programs.
enum class Convention { Complementarity, Program, Qpsolvers, Matlab };

/// In any convention.
bool is_known_key(std::string_view name);

/// Whether some key shows that the fields were meant as a problem or a program.
bool looks_like_problem(const Fields& fields);

/// Refuses fields that could follow either of two conventions.
Convention convention_of(const Fields& fields);

/// The keys under which a convention has what abut calls by the members' names.
struct ProgramKeys {
  std::string H, c, A, b, G, h, lo, hi, x0;
};

ProgramKeys program_keys(Convention convention, const Fields& fields);

/// Refuses an unused key where ignoring it would most likely solve another problem than the one
/// meant, and warns where it might.
void check_keys(const Fields& fields, Convention convention, Warnings& warnings);

}  // namespace abut::cli
