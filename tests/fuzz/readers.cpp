// Reads any bytes as JSON and, split at the first |, as two tables. Each must be refused, or give a
// problem whose sizes agree.
#include <cstdint>
#include <cstdlib>
#include <sstream>

#include "cli/read/json_reader.hpp"
#include "cli/read/table_reader.hpp"

namespace abut::cli {
namespace {

void check_sizes(const Problem& p) {
  const std::size_t n = p.q.size();
  bool agree = p.kind != Kind::Dense || p.M.rows == n;
  for (const Matrix* matrix : {&p.M, &p.A, &p.G}) {
    agree = agree && matrix->values.size() == matrix->rows * n;
  }
  for (const std::size_t size : {p.lo.size(), p.hi.size(), p.guess.size(), p.findex.size()}) {
    agree = agree && (size == 0 || size == n);
  }
  if (!agree || p.b.size() != p.A.rows || p.h.size() != p.G.rows) {
    std::abort();
  }
}

void read_as_json(const std::string& text) {
  std::stringbuf bytes(text);
  TextInput input(bytes, "p");
  JsonReader reader(input, [](const std::string& /*warning*/) {});
  while (const auto problem = reader.next()) {
    check_sizes(*problem);
  }
}

void read_as_tables(const std::string& text) {
  const std::size_t bar = text.find('|');
  std::stringbuf M_bytes(text.substr(0, bar));
  std::stringbuf q_bytes(text.substr(bar + 1));
  TextInput M(M_bytes, "M");
  TextInput q(q_bytes, "q");
  check_sizes(read_tables(M, q, static_cast<DecimalMark>(text.size() % 3)));
}

}  // namespace
}  // namespace abut::cli

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  for (const auto read : {abut::cli::read_as_json, abut::cli::read_as_tables}) {
    try {
      read(std::string(data, data + size));
    } catch (const abut::cli::Refusal&) {
      continue;  // The right answer to most bytes.
    }
  }
  return 0;
}
