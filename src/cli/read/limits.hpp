// What the readers refuse at once, so that a wrong file costs neither minutes nor all the memory.
// Each holds for what a file is once it is decompressed.
#pragma once

#include <cstddef>
#include <cstdint>

namespace abut::cli::limits {

constexpr std::size_t dense_rows = 5000;  // 200 MB, and about a minute a factorization.
constexpr std::size_t matrix_entries = dense_rows * dense_rows;
constexpr std::size_t sparse_rows = 1'000'000;                // Banded ones too.
constexpr std::size_t problem_numbers = 4 * matrix_entries;   // A sparse entry takes three.
constexpr std::size_t nesting = 64;                           // A problem itself needs 4 levels.
constexpr std::size_t keys = 1000;                            // In one problem.
constexpr std::size_t token_bytes = std::size_t{1} << 20U;    // A JSON string or a table's line.
constexpr std::size_t problem_bytes = std::size_t{1} << 30U;  // The largest M with all its digits.
constexpr std::size_t boot_bytes = std::size_t{1} << 24U;     // Before a capture's first whole log.
constexpr std::uint64_t sparse_bytes = std::uint64_t{1} << 32U;  // The sparse solver's buffer.

}  // namespace abut::cli::limits
