// The arguments and the exit status.
#include <cmath>
#include <cstdio>
#include <limits>

#include <CLI/CLI.hpp>

#include "cli/commands.hpp"
#include "cli/printable.hpp"
#include "cli/read/number.hpp"

namespace abut::cli {
namespace {

enum ExitStatus { AllSolved = 0, SomeUnsolved = 1, Unusable = 2 };

/// An option whose text `read` turns into a value, or into nothing if it is not `expected`.
template <class Value, class Read>
CLI::Option* add_option(CLI::App& command, const std::string& name, Value& value,
                        const std::string& expected, Read read) {
  return command.add_option_function<std::string>(name, [=, &value](const std::string& text) {
    const auto found = read(text);
    if (!found) {
      throw Refusal(name + " must be " + expected + ", not " + in_quotes(text));
    }
    value = *found;
  });
}

template <class Integer>
CLI::Option* add_count(CLI::App& command, const std::string& name, std::optional<Integer>& count) {
  constexpr Integer most = std::numeric_limits<Integer>::max();
  return add_option(command, name, count, "a whole number from 0 to " + std::to_string(most),
                    [](const std::string& text) {
                      const std::int64_t value = parse_integer(text).value_or(-1);
                      return value >= 0 && value <= most
                                 ? std::optional(static_cast<Integer>(value))
                                 : std::nullopt;
                    });
}

std::optional<double> read_tolerance(const std::string& text) {
  const double value = parse_real(text).value_or(0);
  return value > 0 && std::isfinite(value) ? std::optional(value) : std::nullopt;
}

std::optional<DecimalMark> read_decimal_mark(const std::string& text) {
  if (text != "point" && text != "comma") {
    return std::nullopt;
  }
  return text == "point" ? DecimalMark::Point : DecimalMark::Comma;
}

void add_method(CLI::App& command, Choices& choices) {
  std::string names;
  for (const std::string_view name : method_names) {
    names.append(names.empty() ? "one of " : ", ").append(name);
  }
  add_option(command, "--method", choices.method, names, method_named)
      ->type_name("NAME")
      ->description("The method: " + names);
}

void add_common_options(CLI::App& command, Request& request) {
  Choices& choices = request.choices;
  command
      .add_option("FILE", request.files,
                  "One of problems (JSON, a log, .npz, .mat, FCLIB), or two of arrays, M and then "
                  "q (a table, .npy, .mtx, .npz, .mat). Any may be gzipped. - is standard input")
      ->type_name("")
      ->required();
  CLI::Option* in_float = command.add_flag_callback(
      "--float", [&choices] { choices.in_float = true; }, "Solve in single precision");
  command
      .add_flag_callback(
          "--double", [&choices] { choices.in_float = false; },
          "Solve in double precision, even where a log says float")
      ->excludes(in_float);
  command.add_flag("--cold", choices.cold, "Ignore the guess in the file");
  add_option(command, "--tolerance", choices.tolerance, "a positive number", read_tolerance)
      ->type_name("T")
      ->description("On the residual; 1e-8 in double and 1e-4 in float unless given");
  add_count(command, "--max-iterations", choices.max_iterations)
      ->type_name("K")
      ->description("Stop after this many iterations; 0 only checks the guess");
  add_count(command, "--max-work", choices.max_work)
      ->type_name("W")
      ->description("Stop within this many multiply-adds");
  command.add_flag("--json", request.json, "Print JSON Lines, with all digits");
  command
      .add_option_function<std::string>(
          "--plot", [&request](const std::string& path) { request.plot = path; },
          "Draw residual against work")
      ->type_name("OUT.svg");
  add_option(command, "--decimal", request.decimal_mark, "point or comma", read_decimal_mark)
      ->type_name("point|comma")
      ->description("The decimal mark of tables that do not show it");
}

int run(int argc, char** argv) {
  CLI::App app("Solves complementarity problems, and linear and quadratic programs.", "abut");
  app.footer(R"(Example: echo '{"M": [[2, 1], [1, 2]], "q": [-5, -6]}' | abut solve -)"
             "\nExit status: 0 all solved, 1 some not, 2 a file or an argument cannot be used.");
  app.set_version_flag("--version", "abut " ABUT_VERSION);
  app.require_subcommand(0, 1);
  Request request;
  CLI::App* solve = app.add_subcommand("solve", "Solve each problem in a file, or replay a log");
  add_method(*solve, request.choices);
  add_common_options(*solve, request);
  add_common_options(*app.add_subcommand("compare", "Run every method that applies"), request);
  try {
    app.parse(argc, argv);
  } catch (const CLI::Success& help_or_version) {
    return app.exit(help_or_version);
  } catch (const CLI::ParseError& error) {
    throw Refusal(printable(error.what()) + "; see abut --help");
  }
  if (app.get_subcommands().empty()) {
    std::fputs(app.help().c_str(), stderr);
    return Unusable;
  }
  if (request.files.size() > 2) {
    throw Refusal(
        "give one file of problems, or those of M and q; for more JSON, use cat FILE... | abut "
        "solve -");
  }
  return (solve->parsed() ? run_solve(request) : run_compare(request)) ? AllSolved : SomeUnsolved;
}

}  // namespace
}  // namespace abut::cli

int main(int argc, char** argv) {
  std::ios::sync_with_stdio(false);  // Gives standard input a buffer.
  try {
    return abut::cli::run(argc, argv);
  } catch (const std::bad_alloc&) {
    std::fputs("abut: the problem does not fit in memory\n", stderr);
  } catch (const std::exception& error) {
    std::fprintf(stderr, "abut: %s\n", abut::cli::printable(error.what()).c_str());
  }
  return abut::cli::Unusable;
}
