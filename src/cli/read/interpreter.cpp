#include "cli/read/interpreter.hpp"

#include <cmath>
#include <limits>

#include "abut/detail/log_entry.hpp"
#include "cli/read/field_values.hpp"
#include "cli/read/keys.hpp"
#include "cli/read/limits.hpp"
#include "cli/read/number.hpp"

namespace abut::cli {
namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();
constexpr double no_guess = std::numeric_limits<double>::quiet_NaN();
constexpr std::int64_t newest_log_format = 1;

class Interpreter : FieldValues {
 public:
  Interpreter(Fields& fields, Warnings& warnings)
      : FieldValues(fields), fields_(fields), warnings_(warnings) {}

  Problem problem() {
    check_log_format();  // First, since a newer format may have keys that look misspelt.
    const Convention convention = convention_of(fields_);
    check_keys(fields_, convention, warnings_);
    p_.line = fields_.line;
    p_.name = text("name");
    if (convention == Convention::Complementarity) {
      read_complementarity();
    } else {
      read_program(program_keys(convention, fields_));
    }
    if (has("abut_log")) {
      read_logged_choices();
      check_build();
    }
    return std::move(p_);
  }

 private:
  void check_log_format() {
    if (const auto format = integer<std::int64_t>("abut_log");
        format && *format != newest_log_format) {
      refuse("abut_log",
             "is " + std::to_string(*format) +
                 (*format > newest_log_format ? ": this log format is newer than this abut reads"
                                              : ", which is no log format"));
    }
  }

  /// An empty array is there: a problem may have no rows.
  [[nodiscard]] bool is_given(const std::string& key) const {
    return has(key) || (is_written(key) && !fields_.by_key.at(key).is_null());
  }

  void read_complementarity() {
    const bool has_matrix = has("bands") || is_given("M");
    if (!has_matrix || !is_given("q")) {
      fields_.refuse(fields_.line,
                     "the key " + in_quotes(has_matrix ? "q" : "M") + " is missing; a problem " +
                         "needs M and q, and a program c (qpsolvers: P and q; MATLAB: f)");
    }
    p_.q = vector("q");
    const std::size_t n = p_.q.size();
    if (n > limits::sparse_rows) {
      refuse("q", "has more than the limit of " + counted(limits::sparse_rows, "row"));
    }
    exclude("bands", {"M", "findex", "mu"});
    exclude("mu", {"lo", "hi", "findex"});
    read_matrix(n);
    if (is_written("lo") && !is_given("lo") && !has("mu")) {
      refuse("lo", "is null, which could mean 0 or no bound; leave it out, or give a null a row");
    }
    p_.lo = one_a_row("lo", n, "q", -infinity);
    p_.hi = one_a_row("hi", n, "q", infinity);
    p_.guess = vector_like("z0", n, "q", no_guess);
    read_friction(n);
  }

  void read_matrix(std::size_t n) {
    if (has("bands")) {
      p_.kind = Kind::Banded;
      p_.M = matrix("bands", n, "q");
      if (p_.M.rows % 2 == 0) {
        refuse("bands", "needs an odd number of rows: the diagonal, and as many above as below");
      }
    } else if (is_written("M.J") || is_written("M.mass")) {
      read_delassus(n);
    } else if (is_object("M")) {
      p_.kind = Kind::Sparse;
      p_.sparse = sparse("M");
      check_side("M", p_.sparse.rows, "row", "q", n);
      check_side("M", p_.sparse.cols, "column", "q", n);
    } else {
      p_.M = matrix("M", n, "q");
      check_side("M", p_.M.rows, "row", "q", n);
    }
  }

  void read_delassus(std::size_t n) {
    check_parts("M", {"J", "mass"}, "compliance", "here M has J, mass and optionally compliance");
    p_.kind = Kind::Delassus;
    p_.sparse = sparse("M.J");
    p_.mass = sparse("M.mass");
    check_side("M.J", p_.sparse.rows, "row", "q", n);
    if (p_.mass.rows != p_.sparse.cols || p_.mass.cols != p_.sparse.cols) {
      refuse("M.mass", "is " + std::to_string(p_.mass.rows) + " by " +
                           std::to_string(p_.mass.cols) + ", but M.J has " +
                           counted(p_.sparse.cols, "column"));
    }
    p_.compliance = one_a_row("M.compliance", n, "q", std::nullopt);
  }

  void check_side(const std::string& path, std::size_t side, const std::string& noun,
                  const std::string& sized_by, std::size_t size) const {
    if (side != size) {
      refuse(path, "has " + counted(side, noun) + ", but " + sized_by + " has " +
                       counted(size, "number"));
    }
  }

  /// A lone number stands for every row.
  Vector one_a_row(const std::string& path, std::size_t rows, const std::string& sized_by,
                   std::optional<double> null_means) {
    if (has(path) && find(path)->depth == 0 && !is_object(path)) {
      Vector all(rows, vector(path)[0]);
      return all;
    }
    return vector_like(path, rows, sized_by, null_means);
  }

  void read_friction(std::size_t n) {
    p_.mu = vector("mu");
    if (!p_.mu.empty() && 2 * p_.mu.size() != n && 3 * p_.mu.size() != n) {
      refuse("mu", "has " + counted(p_.mu.size(), "number") + ", but needs one for each contact " +
                       "of 2 or 3 rows, and q has " + counted(n, "row"));
    }
    for (const double index : vector_like("findex", n, "q", -1)) {
      if (index != std::floor(index) || std::abs(index) > std::numeric_limits<int>::max()) {
        refuse("findex", "holds " + exact_text(index) + ", which is neither a row nor -1");
      }
      p_.findex.push_back(static_cast<int>(index));
    }
    if (!p_.findex.empty() && p_.hi.empty()) {
      refuse("findex", "needs hi, which holds the friction coefficients");
    }
  }

  void read_program(const ProgramKeys& keys) {
    p_.kind = Kind::Program;
    p_.q = vector(keys.c);
    const std::size_t n = p_.q.size();
    check_program_size(n);
    p_.M = matrix(keys.H, n, keys.c);
    if (p_.M.rows != 0) {
      check_side(keys.H, p_.M.rows, "row", keys.c, n);
    }
    read_constraints(keys.A, keys.b, keys.c, std::nullopt, p_.A, p_.b);
    read_inequalities(keys);
    check_program_size(n + p_.A.rows + p_.G.rows);
    p_.lo = one_a_row(keys.lo, n, keys.c, -infinity);
    p_.hi = one_a_row(keys.hi, n, keys.c, infinity);
    p_.guess = vector_like(keys.x0, n, keys.c, no_guess);
    read_multipliers(keys);
  }

  /// The last step may have had other rows, and version 0.1 opened such a file. A log must be
  /// whole.
  void read_multipliers(const ProgramKeys& keys) {
    try {
      p_.multipliers = vector_like("last_multipliers", p_.A.rows + p_.G.rows,
                                   keys.b + " with " + keys.h, no_guess);
    } catch (const Refusal& refusal) {
      if (has("abut_log")) {
        throw;
      }
      warnings_.add("last_multipliers", refusal.what() + std::string("; it is ignored"));
    }
  }

  void read_inequalities(const ProgramKeys& keys) {
    if (has("l") && !has(keys.h)) {
      p_.G = matrix(keys.G, p_.q.size(), keys.c);
      p_.h.assign(p_.G.rows, infinity);
    } else {
      read_constraints(keys.G, keys.h, keys.c, infinity, p_.G, p_.h);
    }
    if (has("l") && p_.G.rows == 0) {
      refuse("l", "is the lower limit of G x, and G is missing; the lower bound of x is lo");
    }
    p_.l = one_a_row("l", p_.G.rows, "a column of G", -infinity);
    p_.penalties = one_a_row("penalties", p_.G.rows, "a column of G", infinity);
  }

  void check_program_size(std::size_t rows) const {
    if (rows > limits::dense_rows) {
      fields_.refuse(fields_.line, "the program has more variables and constraints than the " +
                                       ("limit of " + std::to_string(limits::dense_rows)));
    }
  }

  void read_constraints(const std::string& left, const std::string& right,
                        const std::string& sized_by, std::optional<double> null_means, Matrix& rows,
                        Vector& limits) {
    rows = matrix(left, p_.q.size(), sized_by);
    limits = vector(right, null_means);
    if (limits.size() == rows.rows) {
      return;
    }
    if (!has(left) || !has(right)) {
      refuse(has(left) ? left : right,
             "needs " + (has(left) ? right : left) + ", which is missing");
    }
    refuse(right, "has " + counted(limits.size(), "number") + ", but " + left + " has " +
                      counted(rows.rows, "row"));
  }

  /// Values are not judged here: options that were bad on the robot must replay as bad.
  void read_logged_choices() {
    Choices& logged = p_.logged;
    if (const auto precision = text("precision")) {
      if (precision != "float" && precision != "double") {
        refuse("precision", R"(must be "float" or "double")");
      }
      logged.in_float = precision == "float";
    }
    if (const auto method = text("method")) {
      logged.method = method_named(*method);
      if (!logged.method) {
        refuse("method", "is " + in_quotes(*method) + ", which this abut does not know");
      }
    }
    if (const auto tolerance = text("tolerance")) {
      logged.tolerance = parse_real(*tolerance);
      if (!logged.tolerance) {
        refuse("tolerance", "must be a number");
      }
    }
    const auto is_set = [this](const char* key) { return has(key) && find(key)->text == "true"; };
    p_.prepared = is_set("prepared");
    logged.active_set_only = is_set("active_set_only");
    logged.max_iterations = integer<int>("max_iterations");
    logged.max_work = integer<std::int64_t>("max_work");
  }

  void check_build() {
    const Value* build = find("build");
    if (build != nullptr && build->text && *build->text != detail::methods_build()) {
      const std::string theirs = in_quotes(*build->text);
      warnings_.add("build " + theirs, place(fields_.file, fields_.line) +
                                           ": this log was written by build " + theirs +
                                           " of the methods, and this is build " +
                                           in_quotes(detail::methods_build()) +
                                           ", so the bits of the replay may differ");
    }
  }

  void exclude(const std::string& key, std::initializer_list<std::string> others) {
    for (const std::string& other : others) {
      if (has(key) && has(other)) {
        refuse(other, "cannot be given together with " + key);
      }
    }
  }

  template <class Integer>
  std::optional<Integer> integer(const std::string& key) {
    const auto written = text(key);
    if (!written) {
      return std::nullopt;
    }
    const auto value = parse_integer(*written);
    if (!value || static_cast<Integer>(*value) != *value) {
      refuse(key, "must be a whole number of at most " + counted(8 * sizeof(Integer), "bit"));
    }
    return static_cast<Integer>(*value);
  }

  Fields& fields_;
  Warnings& warnings_;
  Problem p_;
};

}  // namespace

Problem problem_from(Fields& fields, Warnings& warnings) {
  return Interpreter(fields, warnings).problem();
}

bool is_newer_log(const Fields& fields) {
  const auto format = fields.by_key.find("abut_log");
  return format != fields.by_key.end() &&
         parse_integer(format->second.text.value_or("")) > newest_log_format;
}

}  // namespace abut::cli
