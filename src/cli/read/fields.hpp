// A problem's keys and their values, from a file of any format, before a key has a meaning.
#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "cli/problem.hpp"
#include "cli/read/refusal.hpp"

namespace abut::cli {

/// Whether a key matters is known only once all have been read, so what is wrong with a value is
/// noted here and reported when the value is used.
struct Value {
  struct Row {
    std::size_t size;
    LineNumber line;
  };

  LineNumber line = 0;
  int depth = 0;  ///< 0 for one value, 1 for an array, 2 for an array of arrays.
  Vector numbers;
  std::vector<Row> rows;            ///< At depth 2.
  std::vector<std::size_t> nulls;   ///< Places in `numbers`.
  std::optional<std::string> text;  ///< A single value as it was written.
  std::string flaw;                 ///< The first reason why this is not an array of numbers.
  LineNumber flaw_line = 0;
  LineNumber first_null_line = 0;
  LineNumber repeated_line = 0;  ///< Where the key came a second time, if it did.

  [[nodiscard]] bool is_null() const { return depth == 0 && !nulls.empty(); }
  /// `[]`, which is how MATLAB leaves an argument out.
  [[nodiscard]] bool is_empty() const {
    return depth == 1 && numbers.empty() && rows.empty() && flaw.empty();
  }
};

/// The flaw of a value that has parts, to a key that takes none.
constexpr const char* is_an_object = "holds an object where numbers belong";

struct Field : Value {
  /// Of an object, by their paths: "rows" or "value" in a sparse matrix, "J" or "J.rows" in M.
  std::map<std::string, Value, std::less<>> parts;
};

using Shape = std::vector<std::size_t>;

/// An array as the binary formats hold it.
struct StoredArray {
  std::string key;
  std::string part;
  Shape shape;
  Vector numbers;  ///< Row by row. None if there is a flaw, or a text.
  std::optional<std::string> text;
  std::string flaw;
};

/// The flaw of an array that was not asked for.
constexpr const char* was_not_read = "was not read";

/// Which arrays of an archive to read: those with a problem's keys, or any, for a lone M or q.
enum class Wanted { KnownKeys, All };

struct Fields {
  explicit Fields(std::string file_name) : file(std::move(file_name)) {}

  void add(StoredArray array);
  void add(std::vector<StoredArray> parts);

  /// To be called before an array is read: refuses one that would pass a limit. Gives its size.
  std::size_t admit(const std::string& name, const Shape& shape);
  void admit_numbers(std::size_t count, LineNumber at);

  [[noreturn]] void refuse(LineNumber at, const std::string& cause) const {
    throw Refusal(place(file, at) + ": " + cause);
  }

  std::string file;
  LineNumber line = 0;
  std::map<std::string, Field, std::less<>> by_key;
  std::size_t admitted = 0;
};

/// Turns a matrix that is stored column by column into one by rows.
void store_by_rows(StoredArray& array);

/// The five parts of a sparse matrix, to stand at `key` and `part`.
std::vector<StoredArray> sparse_parts(const std::string& key, const std::string& part, double rows,
                                      double cols, Vector row, Vector col, Vector value);

/// The row or column of each entry of a compressed matrix, from where each of the `count` starts.
/// Nothing unless the starts rise from 0 to at most `entries`.
std::optional<Vector> expand_starts(const Vector& starts, double count, std::size_t entries);

}  // namespace abut::cli
