#include "cli/read/json_reader.hpp"

#include <cmath>
#include <limits>

#include "cli/read/keys.hpp"
#include "cli/read/limits.hpp"
#include "cli/read/number.hpp"

namespace abut::cli {
namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();
constexpr double no_guess = std::numeric_limits<double>::quiet_NaN();
constexpr std::int64_t newest_log_format = 1;
constexpr std::size_t most_warnings = 20;  // More would say nothing new, and would need memory.

/// Gives the fields their meaning, and refuses those that cannot have one.
class Interpreter {
 public:
  Interpreter(Fields& fields, const TextInput& input) : fields_(fields), input_(input) {}

  /// Comes before all else, since a newer format may have keys that look misspelt.
  void check_log_format() {
    if (const auto format = integer<std::int64_t>("abut_log");
        format && *format != newest_log_format) {
      refuse("abut_log",
             "is " + std::to_string(*format) +
                 (*format > newest_log_format ? ": this log format is newer than this abut reads"
                                              : ", which is no log format"));
    }
  }

  Problem problem(bool is_program) {
    Problem p;
    p.line = fields_.line;
    if (const Field* name = find("name")) {
      p.name = text_of("name", *name);
    }
    if (is_program) {
      read_program(p);
    } else {
      read_complementarity(p);
    }
    if (find("abut_log") != nullptr) {
      p.logged = logged_choices();
    }
    return p;
  }

 private:
  void read_complementarity(Problem& p) {
    p.kind = find("bands") != nullptr ? Kind::Banded : Kind::Dense;
    const std::string key = p.kind == Kind::Banded ? "bands" : "M";
    if (find(key) == nullptr || find("q") == nullptr) {
      input_.refuse(fields_.line, "the key " + in_quotes(find(key) == nullptr ? "M" : "q") +
                                      " is missing; a problem needs M and q, and a program c");
    }
    p.q = vector("q");
    const std::size_t n = p.q.size();
    p.M = matrix(key, n, "q");
    if (p.kind == Kind::Dense && p.M.rows != n) {
      refuse("M", "has " + counted(p.M.rows, "row") + ", but q has " + counted(n, "number"));
    }
    if (p.kind == Kind::Banded && p.M.rows % 2 == 0) {
      refuse("bands", "needs an odd number of rows: the diagonal, and as many above as below");
    }
    exclude("bands", {"M", "findex", "mu"});
    exclude("mu", {"lo", "hi", "findex"});
    if (const auto lo = fields_.by_key.find("lo");
        lo != fields_.by_key.end() && lo->second.is_null() && find("mu") == nullptr) {
      refuse("lo", "is null, which could mean 0 or no bound; leave it out, or give a null a row");
    }
    read_bounds(p, "q");
    p.guess = vector_like("z0", n, "q", no_guess);
    read_friction(p);
  }

  void read_bounds(Problem& p, const std::string& sized_by) {
    p.lo = vector_like("lo", p.q.size(), sized_by, -infinity);
    p.hi = vector_like("hi", p.q.size(), sized_by, infinity);
  }

  void read_friction(Problem& p) {
    const std::size_t n = p.q.size();
    p.mu = vector("mu");
    if (find("mu") != nullptr && 2 * p.mu.size() != n && 3 * p.mu.size() != n) {
      refuse("mu", "has " + counted(p.mu.size(), "number") + ", but needs one for each contact " +
                       "of 2 or 3 rows, and q has " + counted(n, "row"));
    }
    for (const double index : vector_like("findex", n, "q", -1)) {
      if (index != std::floor(index) || std::abs(index) > std::numeric_limits<int>::max()) {
        refuse("findex", "holds " + exact_text(index) + ", which is neither a row nor -1");
      }
      p.findex.push_back(static_cast<int>(index));
    }
    if (!p.findex.empty() && p.hi.empty()) {
      refuse("findex", "needs hi, which holds the friction coefficients");
    }
  }

  void read_program(Problem& p) {
    p.kind = Kind::Program;
    p.q = vector("c");
    const std::size_t n = p.q.size();
    p.M = matrix("H", n, "c");
    if (p.M.rows != 0 && p.M.rows != n) {
      refuse("H", "has " + counted(p.M.rows, "row") + ", but c has " + counted(n, "number"));
    }
    read_constraints("A", "b", n, std::nullopt, p.A, p.b);
    read_constraints("G", "h", n, infinity, p.G, p.h);
    if (n + p.A.rows + p.G.rows > limits::dense_rows) {
      input_.refuse(fields_.line, "the program has more variables and constraints than the " +
                                      ("limit of " + std::to_string(limits::dense_rows)));
    }
    read_bounds(p, "c");
    p.guess = vector_like("x0", n, "c", no_guess);
  }

  void read_constraints(const std::string& left, const std::string& right, std::size_t n,
                        std::optional<double> null_means, Matrix& rows, Vector& limits) {
    if ((find(left) == nullptr) != (find(right) == nullptr)) {
      const bool has_left = find(left) != nullptr;
      refuse(has_left ? left : right, "needs " + (has_left ? right : left) + ", which is missing");
    }
    rows = matrix(left, n, "c");
    limits = vector(right, null_means);
    if (limits.size() != rows.rows) {
      refuse(right, "has " + counted(limits.size(), "number") + ", but " + left + " has " +
                        counted(rows.rows, "row"));
    }
  }

  /// Values are not judged here: options that were bad on the robot must replay as bad.
  Choices logged_choices() {
    Choices logged;
    if (const Field* precision = find("precision")) {
      if (precision->text != "float" && precision->text != "double") {
        refuse("precision", R"(must be "float" or "double")");
      }
      logged.in_float = precision->text == "float";
    }
    if (const Field* method = find("method")) {
      logged.method = method_named(text_of("method", *method));
      if (!logged.method) {
        refuse("method",
               "is " + in_quotes(text_of("method", *method)) + ", which this abut does not know");
      }
    }
    if (const Field* tolerance = find("tolerance")) {
      logged.tolerance = parse_real(text_of("tolerance", *tolerance));
      if (!logged.tolerance) {
        refuse("tolerance", "must be a number");
      }
    }
    logged.max_iterations = integer<int>("max_iterations");
    logged.max_work = integer<std::int64_t>("max_work");
    return logged;
  }

  /// Null for a key that is absent or null.
  Field* find(const std::string& key) {
    const auto entry = fields_.by_key.find(key);
    if (entry == fields_.by_key.end()) {
      return nullptr;
    }
    Field& field = entry->second;
    if (field.repeated_line != 0) {
      input_.refuse(field.repeated_line, "the key " + in_quotes(key) + " comes twice");
    }
    return field.is_null() ? nullptr : &field;
  }

  [[noreturn]] void refuse(const std::string& key, const std::string& cause) const {
    input_.refuse(fields_.by_key.at(key).line, key + " " + cause);
  }

  void exclude(const std::string& key, std::initializer_list<std::string> others) {
    for (const std::string& other : others) {
      if (find(key) != nullptr && find(other) != nullptr) {
        refuse(other, "cannot be given together with " + key);
      }
    }
  }

  [[nodiscard]] const std::string& text_of(const std::string& key, const Field& field) const {
    if (!field.text) {
      refuse(key, "must be a single value, not an array or an object");
    }
    return *field.text;
  }

  template <class Integer>
  std::optional<Integer> integer(const std::string& key) {
    const Field* field = find(key);
    if (field == nullptr) {
      return std::nullopt;
    }
    const auto value = parse_integer(text_of(key, *field));
    if (!value || static_cast<Integer>(*value) != *value) {
      refuse(key, "must be a whole number of at most " + counted(8 * sizeof(Integer), "bit"));
    }
    return static_cast<Integer>(*value);
  }

  Vector take_numbers(const std::string& key, Field& field, std::optional<double> null_means) {
    if (!field.flaw.empty()) {
      input_.refuse(field.flaw_line, key + " " + field.flaw);
    }
    for (const std::size_t place : field.nulls) {
      if (!null_means) {
        input_.refuse(field.first_null_line, key + " holds null where a number belongs");
      }
      field.numbers[place] = *null_means;
    }
    return std::move(field.numbers);
  }

  /// Takes a row or a column too, and a lone number, as MATLAB writes a vector of one.
  Vector vector(const std::string& key, std::optional<double> null_means = std::nullopt) {
    Field* field = find(key);
    if (field == nullptr) {
      return {};
    }
    Vector values = take_numbers(key, *field, null_means);
    for (const Field::Row& row : field->rows) {
      if (field->rows.size() > 1 && row.size != 1) {
        refuse(key, "must be a vector, but is a matrix");
      }
    }
    return values;
  }

  Vector vector_like(const std::string& key, std::size_t n, const std::string& sized_by,
                     double null_means) {
    Vector values = vector(key, null_means);
    if (find(key) != nullptr && values.size() != n) {
      refuse(key, "has " + counted(values.size(), "number") + ", but " + sized_by + " has " +
                      std::to_string(n));
    }
    return values;
  }

  /// A flat array is taken only where it can be nothing but one row or one column.
  Matrix matrix(const std::string& key, std::size_t cols, const std::string& sized_by) {
    Field* field = find(key);
    if (field == nullptr) {
      return {};
    }
    Matrix m{field->rows.size(), cols, take_numbers(key, *field, std::nullopt)};
    if (field->depth < 2 && !m.values.empty()) {
      if (cols != 1 && m.values.size() != cols) {
        refuse(key, "must be an array of rows, such as [[2, 1], [1, 2]]");
      }
      m.rows = m.values.size() / cols;
    }
    for (std::size_t i = 0; i < field->rows.size(); ++i) {
      if (const auto [size, line] = field->rows[i]; size != cols) {
        const std::string found =
            key + "[" + std::to_string(i) + "] has " + counted(size, "number");
        const std::string wanted = sized_by + " has " + std::to_string(cols);
        input_.refuse(line, std::string(found).append(", but ").append(wanted));
      }
    }
    return m;
  }

  Fields& fields_;
  const TextInput& input_;
};

}  // namespace

std::optional<Problem> JsonReader::next() {
  if (!text_.find_problem()) {
    if (!found_any_) {
      input_.refuse(1, "the file is empty, or holds no problem");
    }
    return std::nullopt;
  }
  found_any_ = true;
  Fields fields = read_fields(text_, input_);
  const auto has = [&fields](const char* key) { return fields.by_key.count(key) != 0; };
  const bool is_program = !has("M") && !has("bands") && has("c");
  Interpreter interpreter(fields, input_);
  interpreter.check_log_format();
  check_spelling(fields, is_program);
  return interpreter.problem(is_program);
}

void JsonReader::check_spelling(const Fields& fields, bool is_program) {
  for (const Suspect& suspect : find_suspects(fields, is_program)) {
    const std::string key = in_quotes(suspect.key);
    if (suspect.fatal) {
      input_.refuse(suspect.line, "unknown key " + key + ": " + suspect.doubt +
                                      " To have it ignored, move it into a nested object");
    }
    if (warned_.size() < most_warnings && warned_.insert(key).second) {
      warn_(input_.place(suspect.line) + ": the key " + key + " is ignored: " + suspect.doubt);
    }
  }
}

}  // namespace abut::cli
