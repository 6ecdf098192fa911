// Runs the named sections, or all, and can write what they print into the manual.
#include <algorithm>
#include <fstream>
#include <iostream>
#include <sstream>
#include <stdexcept>

#include "bench/section.hpp"
#include "support/corpus.hpp"

namespace abut::bench {
namespace {

void print_usage(std::ostream& out) {
  out << "usage: ./dev bench [--update-docs] [SECTION...]\n"
         "  --update-docs  write the tables into docs/benchmarks.md and the picture beside it\n"
         "sections (all of them if none is named):\n";
  for (const Section* section : all_sections()) {
    out << "  " << section->name << ": " << section->summary << '\n';
  }
}

void update_manual(const std::string& section, const std::string& tables) {
  const std::string path = ABUT_DOCS_DIR "/benchmarks.md";
  const std::string opening = "<!-- bench " + section + " -->\n";
  std::ostringstream old;
  old << std::ifstream(path).rdbuf();
  std::string page = old.str();
  const std::size_t start = page.find(opening);
  const std::size_t end = page.find("<!-- end -->", start);
  if (end == std::string::npos) {
    throw std::runtime_error(path + " has no place marked for the section " + section);
  }
  page.replace(start, end - start, opening + '\n' + tables);
  if (!(std::ofstream(path) << page << std::flush)) {
    throw std::runtime_error("cannot write " + path);
  }
}

int run(const std::vector<std::string>& arguments) {
  const auto& known = all_sections();
  std::vector<const Section*> chosen;
  bool update_docs = false;
  for (const std::string& argument : arguments) {
    const auto named = std::find_if(known.begin(), known.end(),
                                    [&](const Section* s) { return argument == s->name; });
    if (named != known.end()) {
      chosen.push_back(*named);
    } else if (argument == "--update-docs") {
      update_docs = true;
    } else if (argument == "--help" || argument == "-h") {
      print_usage(std::cout);
      return 0;
    } else {
      std::cerr << "no section is named " << argument << '\n';
      print_usage(std::cerr);
      return 2;
    }
  }
  if (update_docs) {
    if (!test::has_corpus()) {
      throw std::runtime_error("the manual's figures need the corpus: set ABUT_CORPUS");
    }
    picture_folder() = ABUT_DOCS_DIR "/images";
  } else if (!test::has_corpus()) {
    std::cout << "Generated problems only: set ABUT_CORPUS to time recorded ones too.\n\n";
  }
  for (const Section* section : chosen.empty() ? known : chosen) {
    std::cout << "## " << section->name << ": " << section->summary << "\n\n" << std::flush;
    std::ostringstream tables;
    section->run(tables);
    std::cout << tables.str() << std::flush;
    if (update_docs) {
      update_manual(section->name, tables.str());
    }
  }
  return 0;
}

}  // namespace
}  // namespace abut::bench

int main(int argc, char** argv) {
  try {
    return abut::bench::run({argv + 1, argv + argc});
  } catch (const std::exception& error) {
    std::cerr << "bench: " << error.what() << '\n';
    return 1;
  }
}
