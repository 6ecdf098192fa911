// What the tests of the readers share.
#pragma once

#include <fstream>
#include <limits>
#include <sstream>

#include <doctest/doctest.h>

#include "cli/read/problem_files.hpp"

namespace abut::cli {

constexpr double inf = std::numeric_limits<double>::infinity();

inline Problem from_pair(const std::string& M, const std::string& q,
                         DecimalMark mark = DecimalMark::Unknown) {
  std::stringbuf M_bytes(M);
  std::stringbuf q_bytes(q);
  ByteInput M_file(M_bytes, "M.txt");
  ByteInput q_file(q_bytes, "q.txt");
  return read_pair(M_file, q_file, mark);
}

/// Without `warnings`, there must be none.
inline std::vector<Problem> from_file(const std::string& content, std::string* warnings = nullptr) {
  std::stringbuf bytes(content);
  ByteInput file(bytes, "p.json");
  std::vector<Problem> problems;
  const auto warn = [warnings](const std::string& message) {
    INFO(message);
    REQUIRE(warnings != nullptr);
    *warnings += message + "\n";
  };
  read_problems(file, warn, [&problems](const Problem& problem) { problems.push_back(problem); });
  return problems;
}

inline void check_words(const std::string& message, std::initializer_list<const char*> words) {
  for (const char* word : words) {
    INFO(message, " should have: ", std::string(word));
    CHECK(message.find(word) != std::string::npos);
  }
}

template <class Read>
void check_refusal(Read read, std::initializer_list<const char*> words) {
  std::string message = "nothing was refused";
  try {
    read();
  } catch (const Refusal& refusal) {
    message = refusal.what();
  }
  check_words(message, words);
}

inline void check_file_refusal(const std::string& content,
                               std::initializer_list<const char*> words) {
  check_refusal([&content] { from_file(content); }, words);
}

/// The ways to save ASCII text that change none of its characters.
inline std::vector<std::string> encodings(const std::string& text) {
  std::string crlf;
  std::string cr;
  for (const char c : text) {
    crlf += c == '\n' ? "\r\n" : std::string(1, c);
    cr += c == '\n' ? '\r' : c;
  }
  std::string little;
  std::string big;
  for (const char c : crlf) {
    little += {c, '\0'};
    big += {'\0', c};
  }
  return {text, crlf, cr, "\xEF\xBB\xBF" + crlf, "\xFF\xFE" + little, "\xFE\xFF" + big, little};
}

/// The bytes of a file of formats/arrays-1.
inline std::string sample(const std::string& name) {
  std::ostringstream bytes;
  bytes << std::ifstream(ABUT_SAMPLES "/" + name, std::ios::binary).rdbuf();
  REQUIRE(!bytes.str().empty());
  return bytes.str();
}

/// M row by row, however it is stored.
inline Vector entries(const Problem& problem) {
  return problem.kind == Kind::Sparse ? dense_copy(problem.sparse).values : problem.M.values;
}

}  // namespace abut::cli
