#include "bench/section.hpp"

namespace abut::bench {
namespace {

std::vector<const Section*>& registry() {
  static std::vector<const Section*> sections;
  return sections;
}

}  // namespace

Section::Section(const char* section_name, const char* section_summary,
                 void (*print)(std::ostream&))
    : name(section_name), summary(section_summary), run(print) {
  registry().push_back(this);
}

const std::vector<const Section*>& all_sections() {
  return registry();
}

std::string& picture_folder() {
  static std::string folder = ABUT_BUILD_DIR;
  return folder;
}

}  // namespace abut::bench
