// The program itself, run as a user runs it, in a scratch folder.
#include <sys/wait.h>
#include <unistd.h>

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <sstream>

#include <doctest/doctest.h>
#include <nlohmann/json.hpp>

namespace {

namespace fs = std::filesystem;
using doctest::Approx;
using nlohmann::json;

const std::string easy = R"({"M": [[2, 1], [1, 2]], "q": [-5, -6]})";
const std::string infeasible = R"({"M": [[1, -1], [-1, 1]], "q": [-1, -1]})";

struct Shell {
  Shell() { fs::create_directories(folder); }
  ~Shell() { fs::remove_all(folder); }

  void write(const std::string& name, const std::string& text) const {
    std::ofstream(folder / name) << text;
  }
  [[nodiscard]] std::string read(const std::string& name) const {
    std::ostringstream text;
    text << std::ifstream(folder / name).rdbuf();
    return text.str();
  }

  /// Returns the exit status.
  int abut(const std::string& arguments, const std::string& input = "") {
    write("in", input);
    const std::string command =
        "cd '" + folder.string() + "' && '" ABUT_PROGRAM "' " + arguments + " <in >out 2>err";
    const int status = std::system(command.c_str());
    out = read("out");
    err = read("err");
    return WIFEXITED(status) ? WEXITSTATUS(status) : -1;
  }

  fs::path folder = fs::temp_directory_path() / ("abut-test-" + std::to_string(getpid()));
  std::string out, err;
};

bool has(const std::string& text, const std::string& part) {
  return text.find(part) != std::string::npos;
}

TEST_CASE_FIXTURE(Shell, "each method solves a problem, in either precision") {
  for (const std::string method :
       {"default", "lemke", "full-newton", "pgip", "homogeneous", "semismooth-newton", "qpcomp"}) {
    for (const std::string precision : {"", " --float"}) {
      CAPTURE(method);
      REQUIRE(abut(std::string("solve - --json --method ").append(method + precision), easy) == 0);
      const json line = json::parse(out);
      CHECK(line["status"] == "solved");
      CHECK(line["z"][1].get<double>() == Approx(7.0 / 3).epsilon(1e-3));
      CHECK(line["work"] > 0);
    }
  }
}

TEST_CASE_FIXTURE(Shell, "the exit status is 1 if some problem is not solved, and says why") {
  CHECK(abut("solve - --json", infeasible) == 1);
  CHECK(json::parse(out)["certificate"].size() == 2);
  CHECK(abut("solve - --json --max-iterations 0", easy) == 1);
  CHECK(json::parse(out)["status"] == "budget-exhausted");
  CHECK(abut("solve - --json", R"({"M": [[1]], "q": [1], "lo": [2], "hi": [1]})") == 1);
  CHECK(json::parse(out)["status"] == "invalid-input");
  CHECK(abut("solve -", easy + "\n" + infeasible) == 1);
  CHECK(has(out, "2 problems: 1 solved, 1 infeasible"));
}

TEST_CASE_FIXTURE(Shell, "the exit status is 2 for a file or an argument that cannot be used") {
  for (const std::string option : {"--method simplex", "--tolerance 0", "--max-work -1",
                                   "--max-iterations 1.5", "--verbose"}) {
    CHECK(abut("solve - " + option, easy) == 2);
    CHECK(has(err, option.substr(0, option.find(' '))));
  }
  CHECK(abut("solve absent.json") == 2);
  CHECK(has(err, "absent.json"));
  CHECK(abut("solve -", easy + "\n{\"M\": 1") == 2);
  CHECK(has(out, "solved"));  // What came before is not lost.
}

TEST_CASE_FIXTURE(Shell, "a guess is used unless the start is cold") {
  const std::string warm = R"({"M": [[2]], "q": [-4], "z0": [2]})";
  REQUIRE(abut("solve - --json", warm) == 0);
  CHECK(json::parse(out)["iterations"] == 0);
  REQUIRE(abut("solve - --json --cold", warm) == 0);
  CHECK(json::parse(out)["iterations"] > 0);
}

TEST_CASE_FIXTURE(Shell, "two tables, friction and a program are solved") {
  write("M.txt", "2 1\n1 2\n");
  write("q.txt", "-5\n-6\n");
  REQUIRE(abut("solve M.txt q.txt --json") == 0);
  CHECK(json::parse(out)["z"][0].get<double>() == Approx(4.0 / 3));

  const std::string cone = R"({"M": [[1, 0], [0, 1]], "q": [-1, 3], "mu": [0.5]})";
  REQUIRE(abut("solve - --json", cone) == 0);
  CHECK(json::parse(out)["z"][1].get<double>() == Approx(-0.5));
  CHECK(abut("solve - --method lemke", cone) == 1);

  REQUIRE(abut("solve - --json", R"({"H": [[2]], "c": [-6], "G": [[1]], "h": [1]})") == 0);
  CHECK(json::parse(out)["objective"].get<double>() == Approx(-5));
  CHECK(abut("solve - --json", R"({"c": [-1], "lo": [0]})") == 1);
  CHECK(json::parse(out)["status"] == "unbounded");
}

TEST_CASE_FIXTURE(Shell, "the soft rows that gave way are named, with how far") {
  const std::string program = R"({"H": [[1]], "c": [0], "G": [[1], [1], [1]], "l": [null, 3, -9],
                                  "h": [1, 4, 9], "penalties": [null, 10, 10]})";
  REQUIRE(abut("solve - --json", program) == 0);
  const auto violations = json::parse(out)["violations"].get<std::vector<double>>();
  CHECK((violations.size() == 3 && violations[0] == 0 && violations[2] == 0));
  CHECK(violations[1] == Approx(-2));
  REQUIRE(abut("solve -", program) == 0);
  CHECK(has(out, "1 soft row gave way: 1 by -2"));
}

TEST_CASE_FIXTURE(Shell, "a program starts from its last multipliers unless the start is cold") {
  const std::string warm = R"({"H": [[2]], "c": [-6], "G": [[1]], "h": [1], "x0": [1],
                               "last_multipliers": [4]})";
  CHECK(abut("solve - --max-iterations 0", warm) == 0);
  CHECK(abut("solve - --max-iterations 0 --cold", warm) == 1);
}

TEST_CASE_FIXTURE(Shell, "a sparse problem is solved beyond the size of a dense one") {
  constexpr int n = 6000;
  json M{{"rows", n}, {"cols", n}};
  for (int i = 0; i < n; ++i) {
    M["row"].push_back(i);
    M["col"].push_back(i);
    M["value"].push_back(2);
  }
  const std::string problem = json{{"M", M}, {"q", std::vector<int>(n, -1)}}.dump();
  for (const std::string precision : {"", " --float"}) {
    REQUIRE(abut("solve - --json" + precision, problem) == 0);
    CHECK(json::parse(out)["z"][n - 1].get<double>() == Approx(0.5).epsilon(1e-3));
  }
  CHECK(abut("solve - --method lemke", problem) == 1);
  CHECK(has(out, "default solver"));
}

TEST_CASE_FIXTURE(Shell, "compare tries every method, and its plot replaces only a picture") {
  write("p.json", easy);
  REQUIRE(abut("compare p.json --plot plot.svg") == 0);
  for (const char* method : {"default", "lemke", "pgip", "qpcomp"}) {
    CHECK(has(out, method));
    CHECK(has(read("plot.svg"), method));
  }
  CHECK(abut("compare p.json --plot plot.svg") == 0);
  CHECK(abut("compare p.json --plot p.json") == 2);
  CHECK(read("p.json") == easy);
}

TEST_CASE_FIXTURE(Shell, "a name stays text in every output") {
  const std::string name = "</text><script>&\"\x1B[2J\n%s";
  const std::string problem = json{{"name", name}, {"M", {{1}}}, {"q", {-1}}}.dump();
  REQUIRE(abut("solve - --json", problem) == 0);
  CHECK(json::parse(out)["name"] == name);
  REQUIRE(abut("solve - --plot plot.svg", problem) == 0);
  CHECK((has(out, "<script>") && has(out, "%s") && !has(out, "\x1B")));
  CHECK((has(read("plot.svg"), "&lt;script&gt;&amp;") && !has(read("plot.svg"), "<script>")));
}

/// In the samples, the name is the answer.
void check_named_answer(const std::string& output) {
  const json answer = json::parse(output);
  const json& z = answer.contains("z") ? answer["z"] : answer["x"];
  std::istringstream expected(answer["name"].get<std::string>());
  for (const json& entry : z) {
    double value = 0;
    REQUIRE(static_cast<bool>(expected >> value));
    CHECK(entry.get<double>() == Approx(value).epsilon(1e-4));
  }
}

// These files are never edited: they are what a release wrote and read.
TEST_CASE_FIXTURE(Shell, "the files of each format version still open, whole") {
  for (const char* file : {"problems-1.jsonl", "log-1.jsonl", "problems-2.jsonl"}) {
    const std::string path = std::string(ABUT_SOURCE_DIR "/tests/cli/formats/") + file;
    REQUIRE(abut("solve --json '" + path + "'") == 0);
    CHECK(err.empty());
    std::ifstream inputs(path);
    std::istringstream outputs(out);
    for (std::string input, output; std::getline(inputs, input);) {
      REQUIRE(std::getline(outputs, output));
      check_named_answer(output);
    }
  }
}

TEST_CASE_FIXTURE(Shell, "a log of the first stage replays as that, unless a method is asked for") {
  const std::string log = R"({"abut_log":1,"active_set_only":true,)" + infeasible.substr(1);
  CHECK(abut("solve - --json", log) == 1);
  CHECK(json::parse(out)["status"] == "stalled");
  CHECK(abut("solve - --json --method default", log) == 1);
  CHECK(json::parse(out)["status"] == "infeasible");
  REQUIRE(abut("solve --json '" ABUT_SOURCE_DIR "/tests/cli/formats/log-2.jsonl'") == 0);
  check_named_answer(out);
}

TEST_CASE_FIXTURE(Shell, "a capture of a serial line replays its problems and programs") {
  REQUIRE(abut("solve --json '" ABUT_SOURCE_DIR "/tests/cli/formats/capture-1.txt'") == 0);
  std::istringstream outputs(out);
  int count = 0;
  for (std::string output; std::getline(outputs, output); ++count) {
    check_named_answer(output);
  }
  CHECK(count == 3);
  CHECK(has(err, "read 3 whole logs; skipped 1 broken log and 3 other lines"));
}

TEST_CASE_FIXTURE(Shell, "the files of NumPy, MATLAB and FCLIB are solved, from a pipe too") {
  const fs::path samples = ABUT_SOURCE_DIR "/tests/cli/formats/arrays-1";
  fs::copy(samples, folder);
  const auto check_solved = [this](const std::string& files, const std::string& input) {
    CAPTURE(files);
    if (abut("solve --json " + files, input) == 2 && has(err, "built without")) {
      return;
    }
    CHECK(err.empty());
    const json answer = json::parse(out);
    const json& z = answer.contains("z") ? answer["z"] : answer["x"];
    CHECK(answer["status"] == "solved");
    CHECK((z[0].get<double>() == Approx(1) && z[1].get<double>() == Approx(2)));
  };
  for (const auto& entry : fs::directory_iterator(samples)) {
    if (const std::string name = entry.path().filename().string(); has(name, "problem")) {
      check_solved(name, "");
    }
  }
  check_solved("-", read("problem.mat"));
  check_solved("M.npy -", read("q.npy"));
  check_solved("M-coordinate.mtx q.mtx --method lemke", "");
}

TEST_CASE_FIXTURE(Shell, "the README's problem file is solved") {
  CHECK(abut("solve '" ABUT_SOURCE_DIR "/examples/problems/stance.json'") == 0);
}

}  // namespace
