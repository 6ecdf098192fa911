// What the keys of a file mean, under abut's names and under those of other solvers.
#include "cli/reading.hpp"

namespace abut::cli {
namespace {

const std::string lcp = R"({"M": [[2, 1], [-1, 2]], "q": [-4, -3], )";

TEST_CASE("a lone bound stands for every row, and an empty array for none") {
  const Problem lone = from_file(lcp + R"("lo": -1, "hi": "Inf"})")[0];
  CHECK(lone.lo == Vector{-1, -1});
  CHECK(lone.hi == Vector{inf, inf});
  const Problem empty = from_file(lcp + R"("lo": [], "hi": [], "mu": [], "z0": [], "A": []})")[0];
  CHECK((empty.lo.empty() && empty.hi.empty() && empty.mu.empty() && empty.guess.empty()));
  CHECK(from_file(R"({"c": [1, 2], "lo": 0, "A": [], "b": []})")[0].lo == Vector{0, 0});
  CHECK(from_file(R"({"M": [], "q": []})")[0].q.empty());
  check_file_refusal(lcp + R"("lo": [0]})", {"lo has 1 number"});
  check_file_refusal(lcp + R"("lo": null})", {"could mean 0 or no bound"});
  check_file_refusal(R"({"c": [1], "G": [[1]], "h": []})", {"G needs h"});
}

TEST_CASE("a program means the same under the names of abut, qpsolvers and MATLAB") {
  for (const char* file : {
           R"({"H": [[2, 0], [0, 3]], "c": [-6, 0], "A": [[1, 1]], "b": [3], "G": [[1, 0]],
               "h": [1], "lo": [0, 0], "hi": [null, 5], "x0": [1, 1]})",
           R"({"P": [[2, 0], [0, 3]], "q": [-6, 0], "A": [1, 1], "b": [3], "G": [[1, 0]],
               "h": [1], "lb": [0, 0], "ub": [Infinity, 5], "initvals": [1, 1]})",
           R"({"H": [[2, 0], [0, 3]], "f": [-6, 0], "Aeq": [1, 1], "beq": 3, "A": [1, 0],
               "b": 1, "lb": 0, "ub": [null, 5], "x0": [1, 1], "options": {"TypicalX": [1, 1]}})"}) {
    CAPTURE(file);
    const Problem p = from_file(file)[0];
    CHECK(p.kind == Kind::Program);
    CHECK((p.M.values == Vector{2, 0, 0, 3} && p.q == Vector{-6, 0}));
    CHECK((p.A.values == Vector{1, 1} && p.b == Vector{3}));
    CHECK((p.G.values == Vector{1, 0} && p.h == Vector{1}));
    CHECK((p.lo == Vector{0, 0} && p.hi == Vector{inf, 5} && p.guess == Vector{1, 1}));
  }
  const Problem linear = from_file(R"({"f": [1], "A": [[1]], "b": [2]})")[0];
  CHECK((linear.M.rows == 0 && linear.A.rows == 0 && linear.h == Vector{2}));
}

TEST_CASE("names that are mixed are refused, and the message says what is ambiguous") {
  for (const std::string keys :
       {R"("H": [[1]], "q": [1])", R"("P": [[1]], "f": [1])", R"("c": [1], "lb": [0])",
        R"("c": [1], "Aeq": [[1]], "beq": [1])", R"("P": [[1]], "q": [1], "Aeq": [1], "beq": 1)",
        R"("H": [[1]], "f": [1], "G": [1], "h": 1)"}) {
    CAPTURE(keys);
    check_file_refusal(R"({"A": [[1]], "b": [1], )" + keys + "}", {"ambiguous", "A x <= b"});
  }
  check_file_refusal(R"({"P": [[1]], "q": [1], "lo": 0})", {"\"lo\"", "lb <= x"});
  check_file_refusal(R"({"P": [[1]], "q": [1], "A": [[1]], "l": [0], "u": [1]})", {"\"l\""});
  check_file_refusal(R"({"f": [1], "A": [1], "Aineq": [1], "b": 1})", {"same thing"});
  check_file_refusal(R"({"H": [[1]]})", {"missing", "MATLAB: f"});
}

TEST_CASE("a program's rows may have two sides and penalties, and its multipliers a guess") {
  const std::string rows = R"({"c": [1], "A": [1], "b": 0, "G": [[1], [2]], )";
  const Problem p =
      from_file(rows + R"("l": [null, 1], "penalties": 5, "last_multipliers": [1, 2, 3]})")[0];
  CHECK((p.l == Vector{-inf, 1} && p.h == Vector{inf, inf}));
  CHECK((p.penalties == Vector{5, 5} && p.multipliers == Vector{1, 2, 3}));
  check_file_refusal(R"({"c": [1], "l": [0]})", {"the lower bound of x is lo"});
  std::string warnings;
  CHECK(from_file(rows + R"("h": [1, 1], "penalty": [1, 1]})", &warnings)[0].penalties.empty());
  check_words(warnings, {"\"penalty\" is ignored", "\"penalties\""});
}

TEST_CASE("multipliers that do not fit are ignored with a warning, except in a log") {
  const std::string rest = R"("c": [1], "G": [[1], [2]], "h": [1, 1], "last_multipliers": [1]})";
  std::string warnings;
  CHECK(from_file("{" + rest, &warnings)[0].multipliers.empty());
  check_words(warnings, {"b with h has 2", "ignored"});
  check_file_refusal(R"({"abut_log":1,)" + rest, {"b with h has 2"});
}

TEST_CASE("the keys of another kind of problem are ignored with a warning") {
  std::string warnings;
  CHECK(from_file(lcp + R"("A": [[1, 1]], "b": [3]})", &warnings)[0].A.rows == 0);
  CHECK(from_file(R"({"c": [1], "mu": [0.5]})", &warnings)[0].mu.empty());
  check_words(warnings, {"\"A\" is ignored", "\"b\" is ignored", "\"mu\" is ignored"});
}

const std::string sparse =
    R"({"rows": 2, "cols": 2, "row": [0, 1, 0, 0], "col": [0, 1, 1, 0], "value": [1, 2, 3, 4]})";

TEST_CASE("a sparse matrix is read wherever a matrix is, and its repeated entries add up") {
  const Problem p = from_file(R"({"q": [1, 2], "M": )" + sparse + R"(, "lo": -1})")[0];
  CHECK(p.kind == Kind::Sparse);
  CHECK((entries(p) == Vector{5, 3, 0, 2} && p.lo == Vector{-1, -1}));
  CHECK(from_file(R"({"c": [1, 2], "h": [0, 0], "G": )" + sparse + "}")[0].G.values == entries(p));
  check_file_refusal(R"({"c": [1, 2], "C": )" + sparse + "}", {"unknown key \"C\""});

  const Problem scene = from_file(R"({"q": [1, 2], "M": {"J": )" + sparse +
                                  R"(, "mass": [[7, 0], [0, 8]], "compliance": [0, 9]}})")[0];
  CHECK(scene.kind == Kind::Delassus);
  CHECK(dense_copy(scene.sparse).values == entries(p));
  CHECK((scene.mass.value == Vector{7, 8} && scene.compliance == Vector{0, 9}));
}

TEST_CASE("a sparse matrix that is broken names the part and the cause") {
  const auto refuses = [](const std::string& parts, const char* cause) {
    check_file_refusal(R"({"q": [1], "M": {)" + parts + "}}", {cause});
  };
  const std::string sizes = R"("rows": 1, "cols": 1, )";
  refuses(sizes + R"("row": [1], "col": [1], "value": [2])", "M.row holds 1, but indices");
  refuses(sizes + R"("row": [0], "col": [-1], "value": [2])", "M.col holds -1");
  refuses(sizes + R"("row": [0, 0], "col": [0], "value": [2])", "M.row has 2 numbers");
  refuses(sizes + R"("row": [0], "col": [0], "values": [2])", "unknown key \"values\"");
  refuses(sizes + R"("row": [0], "col": [0])", "lacks the key \"value\"");
  refuses(sizes + R"("row": [0], "col": [0], "value": [2], "row": [0])", "twice");
  refuses(R"("rows": 1e9, "cols": 1, "row": [], "col": [], "value": [])", "limit of 1000000");
  refuses(R"("rows": 1, "cols": 2, "row": [], "col": [], "value": [])", "M has 2 columns");
  refuses(R"("J": [[1, 1]], "mass": [[1]])", "M.J has 2 columns");
  refuses(R"("J": [[1]], "mass": [[1]], "complience": [1])", "unknown key \"complience\"");
  refuses(R"("J": {}, "mass": [[1]])", "M.J lacks");
  refuses("", "object");
}

}  // namespace
}  // namespace abut::cli
