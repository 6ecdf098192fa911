#include "cli/read/keys.hpp"

#include <algorithm>
#include <array>
#include <cctype>
#include <optional>

namespace abut::cli {
namespace {

enum class Use { Complementarity, Program, Both, Log };

struct Key {
  std::string_view name;
  Use use;
  std::string_view synonyms = {};  ///< What other solvers call it, simplified and between spaces.
};

constexpr std::array<Key, 22> keys{{
    {"M", Use::Complementarity},
    {"bands", Use::Complementarity},
    {"q", Use::Complementarity},
    {"findex", Use::Complementarity, " findices frictionindex frictionindices limitdependencies "},
    {"mu", Use::Complementarity, " mus friction \xCE\xBC \xC2\xB5 "},
    {"z0", Use::Complementarity, " zo zinit guess initialguess warmstart "},
    {"lo", Use::Both, " l0 lb low lower lowerbound lowerbounds zlo zmin xmin bounds "},
    {"hi", Use::Both, " h1 ub high upper upperbound upperbounds zhi zmax xmax "},
    {"name", Use::Both},
    {"H", Use::Program, " p q hessian "},
    {"c", Use::Program},
    {"A", Use::Program, " aeq "},
    {"b", Use::Program, " beq "},
    {"G", Use::Program, " aub aineq "},
    {"h", Use::Program, " bub bineq "},
    {"x0", Use::Program, " xo z0 xinit guess initialguess warmstart "},
    {"abut_log", Use::Complementarity},
    {"precision", Use::Log},
    {"method", Use::Log},
    {"tolerance", Use::Log},
    {"max_iterations", Use::Log},
    {"max_work", Use::Log},
}};

/// Keys that would change what a program means, had the format a place for them.
constexpr std::string_view foreign_to_programs =
    " l u sense maximize maximise constraints integer integrality ";

/// Within one slip of a shorter name lie too many honest words, such as "phi" and "z".
constexpr std::size_t distinctive_length = 5;

/// Lower case, without blanks and punctuation.
std::string simplified(std::string_view key) {
  std::string simple;
  for (const char c : key) {
    const auto byte = static_cast<unsigned char>(c);
    if (std::isalnum(byte) != 0 || byte >= 0x80) {
      simple += static_cast<char>(std::tolower(byte));
    }
  }
  return simple;
}

bool listed(std::string_view list, const std::string& word) {
  return list.find(' ' + word + ' ') != std::string_view::npos;
}

/// One letter added, dropped or changed, or two neighbours swapped.
bool one_slip_apart(std::string_view a, std::string_view b) {
  while (!a.empty() && !b.empty() && a.front() == b.front()) {
    a.remove_prefix(1);
    b.remove_prefix(1);
  }
  while (!a.empty() && !b.empty() && a.back() == b.back()) {
    a.remove_suffix(1);
    b.remove_suffix(1);
  }
  const bool swapped = a.size() == 2 && b.size() == 2 && a[0] == b[1] && a[1] == b[0];
  return swapped || (a.size() <= 1 && b.size() <= 1);
}

enum class Likeness { None, Faint, Strong };

Likeness likeness(const std::string& simple, const Field& field, const Key& key, bool key_given) {
  const std::string name = simplified(key.name);
  const bool is_array = field.depth > 0;
  if (simple == name && (is_array || name.size() > 1 || !key_given)) {
    return key_given ? Likeness::Faint : Likeness::Strong;
  }
  if (key_given) {
    return Likeness::None;
  }
  if (listed(key.synonyms, simple)) {
    return is_array ? Likeness::Strong : Likeness::Faint;
  }
  const bool is_answer = simple == "z" || simple == "x";
  if (name.size() == 1 || is_answer || !one_slip_apart(simple, name)) {
    return Likeness::None;
  }
  if (name.size() >= distinctive_length) {
    const bool holds_array = key.use == Use::Complementarity && key.name != "abut_log";
    return is_array == holds_array ? Likeness::Strong : Likeness::None;
  }
  return is_array != (key.name == "name") ? Likeness::Faint : Likeness::None;
}

std::optional<Suspect> examine(const std::string& name, const Field& field, const Fields& fields,
                               bool is_program) {
  const auto given = [&fields](std::string_view key) { return fields.by_key.count(key) != 0; };
  const auto applies = [&](const Key& key) {
    return key.use == Use::Both || key.use == (is_program ? Use::Program : Use::Complementarity) ||
           (key.use == Use::Log && given("abut_log"));
  };
  if (std::any_of(keys.begin(), keys.end(),
                  [&](const Key& key) { return key.name == name && applies(key); })) {
    return std::nullopt;
  }
  const std::string simple = simplified(name);
  std::optional<Suspect> suspect;
  for (const Key& key : keys) {
    const Likeness found =
        applies(key) ? likeness(simple, field, key, given(key.name)) : Likeness::None;
    if (found == Likeness::Strong || (found == Likeness::Faint && !suspect)) {
      suspect = {name, field.line, "did you mean " + in_quotes(key.name) + "?",
                 found == Likeness::Strong};
    }
    if (suspect && suspect->fatal) {
      return suspect;
    }
  }
  if (is_program && (field.depth > 1 || listed(foreign_to_programs, simple))) {
    return Suspect{name, field.line,
                   "a program minimizes x'Hx / 2 + c'x subject to A x = b, G x <= h and "
                   "lo <= x <= hi.",
                   true};
  }
  return suspect;
}

}  // namespace

bool is_known_key(std::string_view name) {
  return std::any_of(keys.begin(), keys.end(), [name](const Key& key) { return key.name == name; });
}

std::vector<Suspect> find_suspects(const Fields& fields, bool is_program) {
  std::vector<Suspect> suspects;
  for (const auto& [name, field] : fields.by_key) {
    if (auto suspect = examine(name, field, fields, is_program)) {
      suspects.push_back(std::move(*suspect));
    }
  }
  return suspects;
}

}  // namespace abut::cli
