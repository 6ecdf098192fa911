// The benchmark is a list of named sections, each of which prints Markdown.
#pragma once

#include <ostream>
#include <string>
#include <vector>

namespace abut::bench {

/// One object at namespace scope adds a section: `const Section section("name", "summary", run);`
/// With --update-docs, what `run` prints replaces the lines between `<!-- bench NAME -->` and
/// `<!-- end -->` in docs/benchmarks.md.
struct Section {
  Section(const char* section_name, const char* section_summary, void (*print)(std::ostream&));

  const char* name;
  const char* summary;
  void (*run)(std::ostream& out);
};

const std::vector<const Section*>& all_sections();

/// Where a section leaves a picture: docs/images with --update-docs, otherwise the build folder.
std::string& picture_folder();

}  // namespace abut::bench
