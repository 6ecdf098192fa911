// Logs as a terminal program saves them from a serial line.
#include "abut/detail/log_entry.hpp"
#include "cli/read/limits.hpp"
#include "cli/reading.hpp"

namespace abut::cli {
namespace {

using namespace std::string_literals;

std::string log_of(int q, const std::string& build = detail::methods_build()) {
  return R"({"abut_log":1,"build":")" + build + R"(","precision":"float","max_work":1000,)" +
         R"("M":[["0x1p+1"]],"q":[")" + std::to_string(q) + R"("],"z0":["0x0p+0"]})";
}

/// The q of each problem.
Vector replayed(const std::string& capture, std::string* warnings = nullptr) {
  Vector found;
  for (const Problem& problem : from_file(capture, warnings)) {
    found.push_back(problem.q[0]);
  }
  return found;
}

TEST_CASE("a capture gives each whole log, and says which lines it skipped") {
  const std::string capture = log_of(1).substr(40) + "\nU-Boot 2024.01 {cpu: m4}\n\n" +  //
                              "[12:00:01.250] " + log_of(2) + "\n" +                     //
                              "[12:00:01.251] \x1B[32m" + log_of(3) + "\x1B[0m\n" +      //
                              "[12:00:01.252] {\"battery\": 0.9}\n" +                    //
                              "12:00:01.253 -> " + log_of(4) + "\n" +                    //
                              "[12:00:01.254] " + log_of(5).substr(0, 90);
  for (const std::string& text : encodings(capture)) {
    std::string warnings;
    CHECK(replayed(text, &warnings) == Vector{2, 3, 4});
    check_words(warnings, {"lines 1 to 2 are skipped", "line 4: text before a log",
                           "line 6 is skipped", "line 8: a log is skipped",
                           "read 3 whole logs; skipped 1 broken log and 3 other lines"});
  }
  CHECK(replayed(log_of(1) + "\n\n" + log_of(2) + "\n") == Vector{1, 2});
}

TEST_CASE("a log that is cut at any place takes no whole log with it") {
  const std::string cut = log_of(9);
  for (std::size_t size = 1; size < cut.size(); ++size) {
    for (const char* after : {"", "\n", "\n17 "}) {
      const std::string head = cut.substr(0, size) + after;
      const std::string tail = cut.substr(size) + after;
      CAPTURE(head);
      std::string warnings;
      CHECK(replayed((head + log_of(1)).append("\n").append(head), &warnings) == Vector{1});
      CHECK(replayed(log_of(1) + "\n" + head + log_of(2), &warnings) == Vector{1, 2});
      CHECK(replayed(tail + log_of(1), &warnings) == Vector{1});
      check_words(warnings, {"skipped"});
    }
  }
}

TEST_CASE("the noise of a line at power-up is skipped, whatever format it looks like") {
  for (const std::string& noise : {"\0"s, "\0\xFF"s, "\xFF\xFE\xF8"s, "\xFE\xFF"s, "x\0"s,
                                   "\xEF\xBB"s, "\xEF"s, std::string(300, '\0'), "\"\xC0"s}) {
    std::string warnings;
    const std::string later = "\n" + noise + "\n" + log_of(2);
    CHECK(replayed((noise + log_of(1)).append(later), &warnings) == Vector{1, 2});
  }
}

TEST_CASE("a log that lost bytes is skipped with its cause") {
  std::string damaged = log_of(2);
  damaged.erase(damaged.find("\"0x1p+1\""), 8);
  std::string warnings;
  CHECK(replayed(log_of(1) + "\n" + damaged + "\n" + log_of(3), &warnings) == Vector{1, 3});
  check_words(warnings, {"line 2: a log is skipped", "M[0] has 0 numbers"});
  check_file_refusal("boot\n" + damaged, {"line 2", "M[0] has 0 numbers"});
}

TEST_CASE("other JSON among the logs is skipped, though a key is one of a problem's") {
  const std::string attitude = "{\"q\": [1, 0, 0, 0], \"M\": 4}\n";
  std::string warnings;
  CHECK(replayed(attitude + log_of(1), &warnings) == Vector{1});
  CHECK(replayed(log_of(1) + "\n" + attitude + log_of(2), &warnings) == Vector{1, 2});
  check_words(warnings, {"line 1 is skipped", "line 2 is skipped"});
  check_file_refusal(attitude, {"line 1", "M must be an array"});
}

TEST_CASE("only a file of logs has its faults skipped") {
  CHECK(replayed(R"({"M": [[1]], "q": [7], "from": )" + log_of(1) + "}") == Vector{7});
  const std::string problem = "{\"M\": [[1]], \"q\": [1]}\n";
  check_file_refusal(problem + "boot\n" + log_of(1), {"line 2", "expected a JSON object"});
  check_file_refusal("boot\n" + problem, {"line 1", "expected a JSON object"});
  check_file_refusal(log_of(1) + "\n{\"M\": [[1]]}\n" + log_of(2), {"line 2", "missing"});
  check_file_refusal(log_of(1) + "\n{\"abut_log\":2}\n", {"newer"});
  check_file_refusal(std::string(limits::boot_bytes + 99, '?') + log_of(1), {"expected a JSON"});
}

TEST_CASE("a log from another build of the methods gets a warning, once") {
  std::string warnings;
  CHECK(replayed(log_of(1, "0x1") + log_of(2, "0x1") + log_of(3), &warnings).size() == 3);
  check_words(warnings, {"\"0x1\"", detail::methods_build(), "may differ"});
  CHECK(warnings.find('\n') == warnings.size() - 1);
}

}  // namespace
}  // namespace abut::cli
