// Files as people save them: each gives the clean file's numbers, or a message with line and cause.
#include "cli/read/json_reader.hpp"
#include "cli/read/limits.hpp"
#include "cli/reading.hpp"

namespace abut::cli {
namespace {

void check_clean(const Problem& problem) {
  CHECK(problem.M.values == Vector{2.5, -1, 0.25, 4000});
  CHECK(problem.q == Vector{-1.5, 3});
}

TEST_CASE("tables give the same numbers however they were saved") {
  const std::vector<std::pair<std::string, std::string>> files{
      {"2.5 -1\n0.25 4000\n", "-1.5\n3\n"},
      {"   2.5000000e+00  -1.0000000e+00\n   2.5000000e-01   4.0000000e+03", "-1.5 3"},
      {"2.5\t-1\n.25\t4E3\n", "-1.5\t+3\n"},
      {"2.5,-1\n0.25,4000\n", "-1.5,3\n"},
      {"\"2.5\",\"-1\",\n\"0.25\",\"4000\",\n,,\n", "-1.5,\n3,\n"},
      {"2,5;-1\n0,25;4000\n", "-1,5\n3\n"},
      {"2,5\t-1\n0,25\t4000\n", "-1,5;3\n"},
      {"Mass matrix, 2 feet\nleft,right\n2.5,-1\n0.25,4000\n", "q\n-1.5\n3\n"},
      {"# saved by NumPy\n\n2.5 -1  # first\n\n% second\n0.25 4000\n\n", "// q\n-1.5\n\n3"},
      {",0,1\n0,2.5,-1\n1,0.25,4000\n", ",0\n0,-1.5\n1,3\n"},
      {"[[2.5 -1]\n [0.25 4000]]\n", "[-1.5, 3]\n"},
      {"2.5D0 -1D0\n2.5D-1 4D3\n", "-1.5 3\n"}};
  for (const auto& file : files) {
    CAPTURE(file.first);
    for (const std::string& M : encodings(file.first)) {
      check_clean(from_pair(M, file.second));
    }
    for (const std::string& q : encodings(file.second)) {
      check_clean(from_pair(file.first, q));
    }
  }
  CHECK(from_pair("1 0\n0 1", "Inf\n-Infinity").q == Vector{inf, -inf});
}

TEST_CASE("a table that is broken, or could be read in two ways, names the line and the cause") {
  check_refusal([] { from_pair("1 2\n3\n", "1 2"); }, {"M.txt", "2", "has 1 number"});
  check_refusal([] { from_pair("1 2\n3 4O\n", "1 2"); }, {"column 2", "\"4O\" is not a number"});
  check_refusal([] { from_pair("1,2,3\n4,,6\n7,8,9\n", "1 2 3"); }, {"a cell is empty"});
  check_refusal([] { from_pair("1 2\n3 #N/A\n", "1 2"); }, {"#N/A"});
  check_refusal([] { from_pair("1 2 3\n4 5 6\n", "1 2"); }, {"must be square"});
  check_refusal([] { from_pair("1 2\n3 4\n", "1 2 3"); }, {"q.txt", "one column of 2"});
  check_refusal([] { from_pair("1.0e+03 *\n1 2\n3 4\n", "1 2"); }, {"common factor"});
  check_refusal([] { from_pair("1.5;2\n3,5;4\n", "1 2"); }, {"different decimal marks"});
  check_refusal([] { from_pair("", "1"); }, {"empty"});

  const std::string doubtful = "1,250\t2\n3\t4\n";
  check_refusal([&] { from_pair(doubtful, "1 2"); }, {"\"1,250\"", "--decimal comma"});
  CHECK(from_pair(doubtful, "1 2", DecimalMark::Comma).M.values[0] == 1.25);
}

TEST_CASE("JSON gives the same numbers however it was saved") {
  const std::string line = R"({"M": [[2.5, -1], [0.25, 4e3]], "q": [-1.5, 3], "robot": {"Lo": 1}})";
  const std::string pretty =
      "\n{\n\t\"q\": [[-1.5],\n [3]],\n\n\t\"M\": [\n  [2.5, -1],\n  [0.25, 4000]\n ]\n}\n";
  const std::string file = line + "\n\n" + pretty + line + "\n";
  for (const std::string& text : encodings(file)) {
    const std::vector<Problem> problems = from_file(text);
    REQUIRE(problems.size() == 3);
    for (const Problem& problem : problems) {
      check_clean(problem);
    }
    CHECK(problems[1].line == 4);
  }
  const Problem bounded = from_file(R"({"M": [[1, 0, 0], [0, 1, 0], [0, 0, 1]], "q": [1, 2, 3],
      "lo": [null, -Infinity, "-Inf"], "hi": [null, Infinity, Inf]})")[0];
  CHECK(bounded.lo == Vector(3, -inf));
  CHECK(bounded.hi == Vector(3, inf));
}

TEST_CASE("a misspelt key does not pass unnoticed, and any other is ignored") {
  const auto with = [](const std::string& key) {
    return R"({"M": [[1]], "q": [1], ")" + key + "\": [0]}";
  };
  for (const auto& names :
       std::vector<std::pair<const char*, const char*>>{{"Lo", "\"lo\""},
                                                        {"find_ex", "\"findex\""},
                                                        {"findx", "\"findex\""},
                                                        {"HI", "\"hi\""},
                                                        {"lb", "\"lo\""},
                                                        {"Mu", "\"mu\""},
                                                        {"z_0", "\"z0\""}}) {
    check_refusal([&] { from_file(with(names.first)); },
                  {names.first, "did you mean", names.second});
  }
  std::string warnings;
  CHECK(from_file(with("hii"), &warnings).size() == 1);
  CHECK(warnings.find("\"hi\"") != std::string::npos);
  CHECK(from_file(with("velocity")).size() == 1);
}

TEST_CASE("JSON that is no problem names the line and the cause") {
  const std::string good = "{\"M\": [[1]], \"q\": [1]}\n";
  const auto refuses = [&](const std::string& second, const char* cause) {
    check_refusal([&] { from_file(good + second); }, {"p.json", "2", cause});
  };
  refuses(R"({"M": [[1]], "q": [1])", "not valid JSON");
  refuses(R"({"M": [[1]]})", "\"q\" is missing");
  refuses(R"({"M": [[1, 2], [3]], "q": [1, 2]})", "M[1] has 1 number");
  refuses(R"({"M": [1, 2, 3, 4], "q": [1, 2]})", "array of rows");
  refuses(R"({"M": [[1]], "q": [null]})", "null");
  refuses(R"({"M": [[1]], "q": [true]})", "not a number");
  refuses(R"({"M": [[1]], "q": [1], "q": [2]})", "twice");
  refuses(R"({"M": [[1]], "q": [1], "lo": [0, 0]})", "lo has 2 numbers");
  refuses(R"({"M": [[1]], "q": [1], "hi": [1], "findex": [0.5]})", "0.5");
  refuses(R"({"abut_log": 2, "M": [[1]], "q": [1]})", "newer");
  check_refusal([] { from_file(" \n"); }, {"empty"});
}

TEST_CASE("what is beyond a limit is refused there, without reading on") {
  check_refusal([] { from_file("{\"a\": " + std::string(100'000, '[')); }, {"nesting"});
  std::string row = "{\"M\": [[";
  for (std::size_t i = 0; i <= limits::dense_rows; ++i) {
    row += "0,";
  }
  check_refusal([&] { from_file(row); }, {"limit of 5000"});
  check_refusal([] { from_pair(std::string(limits::token_bytes + 1, '1'), "1"); }, {"limit"});
}

TEST_CASE("a problem is given before the next line is read, so a long file streams") {
  const std::string line = "{\"M\": [[1]], \"q\": [1]}\n";
  std::stringbuf bytes(line + line + line);
  TextInput text(bytes, "p.json");
  CHECK(JsonReader(text, {}).next().has_value());
  CHECK(bytes.in_avail() >= static_cast<std::streamsize>(2 * line.size()));
}

}  // namespace
}  // namespace abut::cli
