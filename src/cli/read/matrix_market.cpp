#include "cli/read/matrix_market.hpp"

#include <algorithm>
#include <cctype>

#include "cli/read/limits.hpp"
#include "cli/read/number.hpp"

namespace abut::cli {
namespace {

using Words = std::vector<std::string>;

Words words_of(const std::string& line) {
  constexpr const char* blanks = " \t\f\v";
  Words words;
  for (std::size_t first = line.find_first_not_of(blanks); first != std::string::npos;) {
    const std::size_t end = line.find_first_of(blanks, first);
    words.push_back(line.substr(first, end - first));
    first = line.find_first_not_of(blanks, end);
  }
  return words;
}

class MatrixMarketReader {
 public:
  MatrixMarketReader(TextInput& input, const std::string& key, Fields& fields)
      : input_(input), key_(key), fields_(fields) {}

  void read() {
    const bool is_sparse = read_banner();
    const Words sizes = next_line(is_sparse ? 3 : 2, "the sizes");
    rows_ = whole(sizes[0], 0, limits::sparse_rows, "the number of rows");
    cols_ = whole(sizes[1], 0, limits::sparse_rows, "the number of columns");
    if (mirror_ != 0 && rows_ != cols_) {
      input_.refuse("a symmetric or skew-symmetric matrix must be square");
    }
    if (is_sparse) {
      read_entries(whole(sizes[2], 0, limits::matrix_entries, "the number of entries"));
    } else {
      read_columns();
    }
    if (!next_words().empty()) {
      input_.refuse("there are more entries than the line of sizes says");
    }
  }

 private:
  bool read_banner() {
    std::string line;
    input_.get_line(line);
    std::transform(line.begin(), line.end(), line.begin(),
                   [](unsigned char c) { return static_cast<char>(std::tolower(c)); });
    const Words words = words_of(line);
    if (words.size() != 5 || words[1] != "matrix" ||
        (words[2] != "coordinate" && words[2] != "array")) {
      input_.refuse("expected a line such as %%MatrixMarket matrix coordinate real general");
    }
    if (words[3] != "real" && words[3] != "double" && words[3] != "integer" &&
        words[3] != "unsigned-integer") {
      input_.refuse("the entries are of the kind " + in_quotes(words[3]) + ", not real numbers");
    }
    mirror_ = words[4] == "symmetric" || words[4] == "hermitian" ? 1 : 0;
    mirror_ = words[4] == "skew-symmetric" ? -1 : mirror_;
    if (mirror_ == 0 && words[4] != "general") {
      input_.refuse(in_quotes(words[4]) + " is not general, symmetric or skew-symmetric");
    }
    return words[2] == "coordinate";
  }

  /// Empty at the end of the file.
  Words next_words() {
    for (std::string line; input_.get_line(line);) {
      if (Words words = words_of(line.substr(0, line.find('%'))); !words.empty()) {
        return words;
      }
    }
    return {};
  }

  Words next_line(std::size_t count, const char* what) {
    Words words = next_words();
    if (words.size() != count) {
      input_.refuse(words.empty() ? std::string("the file is cut off: it lacks ") + what
                                  : "expected " + counted(count, "number") + " for " + what +
                                        ", but the line has " + std::to_string(words.size()));
    }
    return words;
  }

  std::size_t whole(const std::string& word, std::size_t least, std::size_t most,
                    const char* what) const {
    const std::int64_t value = parse_integer(word).value_or(-1);
    if (value < static_cast<std::int64_t>(least) || value > static_cast<std::int64_t>(most)) {
      input_.refuse(what + (" is " + in_quotes(word)) + ", but must be whole, from " +
                    std::to_string(least) + " to the limit of " + std::to_string(most));
    }
    return static_cast<std::size_t>(value);
  }

  [[nodiscard]] double real(const std::string& word) const {
    const auto value = parse_real(word);
    if (!value) {
      input_.refuse(in_quotes(word) + " is not a number");
    }
    return *value;
  }

  void read_entries(std::size_t count) {
    Vector row, col, value;
    const auto add = [&](std::size_t i, std::size_t j, double entry) {
      if (value.size() == limits::matrix_entries) {
        input_.refuse("with their mirror images, there are more entries than the limit of " +
                      std::to_string(limits::matrix_entries));
      }
      row.push_back(static_cast<double>(i - 1));
      col.push_back(static_cast<double>(j - 1));
      value.push_back(entry);
    };
    std::optional<bool> below;
    for (; count > 0; --count) {
      const Words words = next_line(3, "an entry");
      const std::size_t i = whole(words[0], 1, rows_, "the row");
      const std::size_t j = whole(words[1], 1, cols_, "the column");
      add(i, j, real(words[2]));
      if (mirror_ != 0 && i != j) {
        if (std::exchange(below, i > j) == (i < j)) {
          input_.refuse(
              "a symmetric file gives one triangle, but this has entries in both; "
              "if it gives the whole matrix, call it general in the first line");
        }
        add(j, i, mirror_ * value.back());
      }
    }
    fields_.add(sparse_parts(key_, "", static_cast<double>(rows_), static_cast<double>(cols_),
                             std::move(row), std::move(col), std::move(value)));
  }

  /// A mirrored matrix has only its lower triangle, and a skew one not even its diagonal.
  void read_columns() {
    StoredArray array{key_, "", {rows_, cols_}, {}, {}, {}};
    fields_.admit(key_, array.shape);
    Vector& by_columns = array.numbers;
    for (std::size_t j = 0; j < cols_; ++j) {
      for (std::size_t i = 0; i < rows_; ++i) {
        if (mirror_ != 0 && i < j) {
          by_columns.push_back(mirror_ * by_columns[j + i * rows_]);
        } else {
          by_columns.push_back(mirror_ < 0 && i == j ? 0 : real(next_line(1, "an entry")[0]));
        }
      }
    }
    store_by_rows(array);
    fields_.add(std::move(array));
  }

  TextInput& input_;
  const std::string& key_;
  Fields& fields_;
  std::size_t rows_ = 0;
  std::size_t cols_ = 0;
  double mirror_ = 0;  ///< M(j, i) over M(i, j), or 0 where the file gives both.
};

}  // namespace

bool is_matrix_market(TextInput& input) {
  while (input.peek() == '\n') {
    input.get();
  }
  return input.looking_at("%%MatrixMarket");
}

void read_matrix_market(TextInput& input, const std::string& key, Fields& fields) {
  MatrixMarketReader(input, key, fields).read();
}

}  // namespace abut::cli
