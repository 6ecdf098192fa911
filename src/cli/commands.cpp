#include "cli/commands.hpp"

#include <chrono>

#include "cli/comparison.hpp"
#include "cli/files.hpp"
#include "cli/plot.hpp"
#include "cli/read/problem_files.hpp"
#include "cli/report.hpp"

namespace abut::cli {
namespace {

/// What both commands do around their solves.
class Batch {
 public:
  explicit Batch(const Request& request) : request_(request) {
    if (request.files.size() == 2 && request.files[0] == "-" && request.files[1] == "-") {
      throw Refusal("only one of M and q can come from standard input");
    }
    if (request.plot) {
      picture_.emplace(*request.plot);
    }
  }

  template <class Visit>
  void for_each_problem(Visit visit) {
    InputFile first(request_.files.front());
    if (request_.files.size() == 2) {
      InputFile second(request_.files.back());
      visit(read_pair(first.bytes(), second.bytes(), request_.decimal_mark));
      return;
    }
    std::size_t count = 0;
    const auto warn = [this](const std::string& text) { console.warn(text); };
    read_problems(first.bytes(), warn, [&](const Problem& problem) {
      title_ = ++count == 1 ? problem.name.value_or("") : "";
      visit(problem);
      console.show_progress(count, first);
    });
  }

  void draw(const Problem& problem, const Settings& settings) {
    if (picture_) {
      plot_.add(problem, settings);
    }
  }

  void save_picture() const {
    if (picture_) {
      const std::string file = std::filesystem::path(request_.files.front()).filename().string();
      picture_->write(plot_.svg(!title_.empty() ? title_ : file == "-" ? "standard input" : file));
    }
  }

  Console console;

 private:
  const Request& request_;
  std::optional<PictureFile> picture_;
  Plot plot_;
  std::string title_;  ///< The name of a lone problem.
};

std::pair<Answer, double> timed_solve(const Problem& problem, const Settings& settings) {
  const auto start = std::chrono::steady_clock::now();
  Answer answer = solve(problem, settings);
  const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - start;
  return {std::move(answer), taken.count()};
}

}  // namespace

bool run_solve(const Request& request) {
  Batch batch(request);
  TableReport table;
  bool all_solved = true;
  batch.for_each_problem([&](const Problem& problem) {
    const Settings settings = settings_for(problem, request.choices);
    const Answer answer = solve(problem, settings);
    all_solved = all_solved && answer.status == Status::Solved;
    batch.console.print(request.json ? json_line(problem, answer) : table.row(problem, answer));
    batch.draw(problem, settings);
  });
  if (!request.json) {
    batch.console.print(table.ending());
  }
  batch.save_picture();
  return all_solved;
}

bool run_compare(const Request& request) {
  constexpr std::size_t most_invalid = 10;  // `abut solve` lists them all.
  Batch batch(request);
  Comparison comparison;
  bool all_solved = true;
  std::size_t warnings = 0;
  batch.for_each_problem([&](const Problem& problem) {
    Choices choices = request.choices;
    bool solved = false;
    for (std::size_t method = 0; method < method_names.size(); ++method) {
      choices.method = static_cast<abut_method>(method);
      const Settings settings = settings_for(problem, choices);
      auto [answer, seconds] = timed_solve(problem, settings);
      // A short solve is timed again, or the first method would pay for filling the caches.
      seconds = seconds < 1e-3 ? timed_solve(problem, settings).second : seconds;
      comparison.add(settings.method, answer, seconds);
      solved = solved || answer.status == Status::Solved;
      if (settings.method == ABUT_DEFAULT && answer.status == Status::InvalidInput &&
          warnings++ < most_invalid) {
        const std::string line = "line " + std::to_string(problem.line) + ": ";
        batch.console.warn((problem.line != 0 ? line : "") + "invalid input: " + answer.cause);
      }
      batch.draw(problem, settings);
    }
    all_solved = all_solved && solved;
  });
  batch.console.print(request.json ? comparison.json_lines() : comparison.table());
  batch.save_picture();
  return all_solved;
}

}  // namespace abut::cli
