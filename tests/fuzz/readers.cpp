// Reads any bytes as a file of problems, as M and as q, and, split at the first |, as both. Each
// must be refused, or give a problem whose sizes agree.
#include <algorithm>
#include <cstdint>
#include <cstdlib>

#include "cli/read/problem_files.hpp"

namespace abut::cli {
namespace {

bool is_sound(const SparseMatrix& m, std::size_t rows, std::size_t cols) {
  const auto within = [&m](const std::vector<int>& indices, std::size_t side) {
    return indices.size() == m.value.size() &&
           std::all_of(indices.begin(), indices.end(),
                       [side](int i) { return static_cast<std::size_t>(i) < side; });
  };
  return m.rows == rows && m.cols == cols && within(m.row, rows) && within(m.col, cols);
}

void check_sizes(const Problem& p) {
  const std::size_t n = p.q.size();
  const std::size_t velocities = p.mass.rows;
  bool agree = (p.kind != Kind::Dense || p.M.rows == n) &&
               (p.kind != Kind::Sparse || is_sound(p.sparse, n, n)) &&
               (p.kind != Kind::Delassus || is_sound(p.sparse, n, velocities)) &&
               is_sound(p.mass, velocities, velocities) && is_utf8(p.name.value_or(""));
  for (const Matrix* matrix : {&p.M, &p.A, &p.G}) {
    agree = agree && matrix->values.size() == matrix->rows * n;
  }
  for (const std::size_t size :
       {p.lo.size(), p.hi.size(), p.guess.size(), p.findex.size(), p.compliance.size()}) {
    agree = agree && (size == 0 || size == n);
  }
  agree = agree && (p.l.empty() || p.l.size() == p.G.rows) &&
          (p.penalties.empty() || p.penalties.size() == p.G.rows) &&
          (p.multipliers.empty() || p.multipliers.size() == p.A.rows + p.G.rows);
  if (!agree || p.b.size() != p.A.rows || p.h.size() != p.G.rows) {
    std::abort();
  }
}

void read_as_problems(const std::string& content) {
  MemoryBytes bytes(content);
  ByteInput file(bytes, "p");
  read_problems(
      file, [](const std::string& /*warning*/) {}, check_sizes);
}

void read_both(const std::string& M, const std::string& q) {
  MemoryBytes M_bytes(M);
  MemoryBytes q_bytes(q);
  ByteInput M_file(M_bytes, "M");
  ByteInput q_file(q_bytes, "q");
  check_sizes(read_pair(M_file, q_file, static_cast<DecimalMark>((M.size() + q.size()) % 3)));
}

void read_as_matrix(const std::string& content) {
  read_both(content, "1 2");
}

void read_as_vector(const std::string& content) {
  read_both("2 1\n1 2", content);
}

void read_as_pair(const std::string& content) {
  if (const std::size_t bar = content.find('|'); bar != std::string::npos) {
    read_both(content.substr(0, bar), content.substr(bar + 1));
  }
}

}  // namespace
}  // namespace abut::cli

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace abut::cli;
  for (const auto read : {read_as_problems, read_as_matrix, read_as_vector, read_as_pair}) {
    try {
      read(std::string(data, data + size));
    } catch (const Refusal&) {
      continue;  // The right answer to most bytes.
    }
  }
  return 0;
}
