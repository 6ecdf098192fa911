#include "cli/read/keys.hpp"

#include <algorithm>
#include <array>
#include <cctype>
#include <optional>

namespace abut::cli {
namespace {

// Where a key is used: a bit for each Convention, and one for the keys that only a log has.
constexpr unsigned bit(Convention convention) {
  return 1U << static_cast<unsigned>(convention);
}
constexpr unsigned lcp = bit(Convention::Complementarity);
constexpr unsigned own = bit(Convention::Program);
constexpr unsigned qpsolvers = bit(Convention::Qpsolvers);
constexpr unsigned matlab = bit(Convention::Matlab);
constexpr unsigned programs = own | qpsolvers | matlab;
constexpr unsigned logs = 2 * matlab;

struct Key {
  std::string_view name;
  unsigned uses;
  std::string_view synonyms = {};  ///< What other solvers call it, simplified and between spaces.
  bool was_ignored = false;  ///< By an earlier release, so a key that is like it is not refused.
};

const std::initializer_list<Key> keys{
    {"M", lcp},
    {"bands", lcp},
    {"q", lcp | qpsolvers},
    {"findex", lcp, " findices frictionindex frictionindices limitdependencies "},
    {"mu", lcp, " mus friction \xCE\xBC \xC2\xB5 "},
    {"z0", lcp, " zo zinit guess initialguess warmstart "},
    {"lo", lcp | own, " l0 lb low lower lowerbound lowerbounds zlo zmin xmin bounds "},
    {"hi", lcp | own, " h1 ub high upper upperbound upperbounds zhi zmax xmax "},
    {"lb", qpsolvers | matlab, " lo low lower lowerbound lowerbounds xmin bounds "},
    {"ub", qpsolvers | matlab, " hi high upper upperbound upperbounds xmax "},
    {"name", lcp | programs},
    {"H", own | matlab, " p q hessian "},
    {"P", qpsolvers},
    {"c", own},
    {"f", matlab},
    {"A", own | qpsolvers, " aeq "},
    {"b", own | qpsolvers, " beq "},
    {"G", own | qpsolvers, " aub aineq "},
    {"h", own | qpsolvers, " bub bineq "},
    {"A", matlab, " aub "},
    {"b", matlab, " bub "},
    {"Aineq", matlab},
    {"bineq", matlab},
    {"Aeq", matlab},
    {"beq", matlab},
    {"l", own},
    {"penalties", own, " penalty soft ", true},
    {"last_multipliers", programs, " y0 multipliers0 ", true},
    {"x0", programs, " xo z0 xinit guess initialguess warmstart "},
    {"initvals", qpsolvers},
    {"abut_log", lcp | own},
    {"build", logs, "", true},
    {"prepared", logs, "", true},
    {"active_set_only", logs, "", true},
    {"precision", logs},
    {"method", logs},
    {"tolerance", logs},
    {"max_iterations", logs},
    {"max_work", logs},
};

/// Keys that would change what a program means, had the format a place for them.
constexpr std::string_view foreign_to_programs =
    " l u sense maximize maximise constraints integer integrality ";

/// Indexed by Convention.
constexpr std::array<const char*, 4> meanings{
    "with M, the file is a complementarity problem in M and q.",
    "with c, a program minimizes x'Hx / 2 + c'x subject to A x = b, l <= G x <= h and lo <= x <= "
    "hi.",
    "with P and q, as in qpsolvers, a program minimizes x'Px / 2 + q'x subject to G x <= h, "
    "A x = b and lb <= x <= ub.",
    "with f, as in MATLAB, a program minimizes x'Hx / 2 + f'x subject to A x <= b, Aeq x = beq and "
    "lb <= x <= ub."};

constexpr const char* which_a =
    " is ambiguous: A x = b with c, or with P and q as in qpsolvers, but A x <= b with f, as in "
    "MATLAB. Keep to one set of names";

bool is_written(const Fields& fields, std::string_view key) {
  return fields.by_key.count(key) != 0;
}

bool is_given(const Fields& fields, std::string_view key) {
  const auto entry = fields.by_key.find(key);
  return entry != fields.by_key.end() && !entry->second.is_null() && !entry->second.is_empty();
}

bool is_used_by(std::string_view name, unsigned uses) {
  return std::any_of(keys.begin(), keys.end(),
                     [&](const Key& key) { return key.name == name && (key.uses & uses) != 0; });
}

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
    const bool holds_array = key.uses != logs && key.name != "abut_log";
    return is_array == holds_array ? Likeness::Strong : Likeness::None;
  }
  return is_array != (key.name == "name") ? Likeness::Faint : Likeness::None;
}

/// An unused key that may have been meant to count.
struct Suspect {
  std::string doubt;
  bool fatal;
};

std::optional<Suspect> misspelling(const std::string& name, const Field& field,
                                   const Fields& fields, unsigned uses) {
  const std::string simple = simplified(name);
  std::optional<Suspect> suspect;
  for (const Key& key : keys) {
    const Likeness found = (key.uses & uses) != 0
                               ? likeness(simple, field, key, is_written(fields, key.name))
                               : Likeness::None;
    if (found == Likeness::Strong || (found == Likeness::Faint && !suspect)) {
      suspect = {"did you mean " + in_quotes(key.name) + "?",
                 found == Likeness::Strong && !key.was_ignored};
    }
    if (suspect && suspect->fatal) {
      break;
    }
  }
  return suspect;
}

std::optional<Suspect> examine(const std::string& name, const Field& field, const Fields& fields,
                               Convention convention) {
  const unsigned uses = bit(convention) | (is_written(fields, "abut_log") ? logs : 0);
  const bool is_foreign = is_used_by(name, lcp | programs);
  if (is_used_by(name, uses) || (is_foreign && !is_given(fields, name))) {
    return std::nullopt;
  }
  const char* meaning = meanings[static_cast<std::size_t>(convention)];
  auto suspect = misspelling(name, field, fields, uses);
  const bool is_program = convention != Convention::Complementarity;
  const bool mixes_names = (uses & (qpsolvers | matlab)) != 0 && is_used_by(name, programs);
  const bool has_integers = convention == Convention::Matlab && name == "intcon";
  const bool fatal =
      (suspect && suspect->fatal) || mixes_names || has_integers ||
      (is_program && (field.depth > 1 || listed(foreign_to_programs, simplified(name))));
  // Renaming such a key would settle, unseen, which of the two A is.
  if (fatal && convention != Convention::Complementarity && is_given(fields, "A") &&
      is_used_by(name, programs) &&
      (convention == Convention::Matlab || is_used_by(name, matlab))) {
    fields.refuse(field.line, "beside " + in_quotes(name) + ", A" + which_a);
  }
  if (suspect && suspect->fatal) {
    return suspect;
  }
  return fatal || (is_foreign && !suspect) ? Suspect{meaning, fatal} : suspect;
}

/// The key, or its other name if the file has that.
std::string either(const Fields& fields, const std::string& key, const std::string& other) {
  if (is_given(fields, key) && is_given(fields, other)) {
    fields.refuse(fields.line, key + " and " + other + " name the same thing; keep one");
  }
  return is_given(fields, other) ? other : key;
}

}  // namespace

bool is_known_key(std::string_view name) {
  return is_used_by(name, ~0U);
}

bool looks_like_problem(const Fields& fields) {
  const std::array marks{"M", "bands", "q", "H", "c", "P", "f"};
  return std::any_of(marks.begin(), marks.end(),
                     [&fields](const char* key) { return is_written(fields, key); });
}

Convention convention_of(const Fields& fields) {
  const auto has = [&fields](const char* key) { return is_written(fields, key); };
  if (has("M") || has("bands")) {
    return Convention::Complementarity;
  }
  if (has("c")) {
    return Convention::Program;
  }
  if ((has("q") && (has("H") || has("f"))) || (has("P") && has("f"))) {
    fields.refuse(fields.line, "the keys mix the names of qpsolvers (P, q) and of MATLAB (H, f), " +
                                   std::string("so what they mean") + which_a);
  }
  if (has("f")) {
    return Convention::Matlab;
  }
  return has("P") && has("q") ? Convention::Qpsolvers : Convention::Complementarity;
}

ProgramKeys program_keys(Convention convention, const Fields& fields) {
  if (convention == Convention::Qpsolvers) {
    return {"P", "q", "A", "b", "G", "h", "lb", "ub", either(fields, "x0", "initvals")};
  }
  if (convention == Convention::Matlab) {
    const std::string G = either(fields, "A", "Aineq");
    return {"H", "f", "Aeq", "beq", G, either(fields, "b", "bineq"), "lb", "ub", "x0"};
  }
  return {"H", "c", "A", "b", "G", "h", "lo", "hi", "x0"};
}

void check_keys(const Fields& fields, Convention convention, Warnings& warnings) {
  if (convention == Convention::Complementarity && !is_written(fields, "M") &&
      !is_written(fields, "bands") && (is_written(fields, "H") || is_written(fields, "P"))) {
    return;  // What is missing is the better thing to say.
  }
  for (const auto& [name, field] : fields.by_key) {
    const auto suspect = examine(name, field, fields, convention);
    const std::string key = suspect ? in_quotes(name) : "";
    if (suspect && suspect->fatal) {
      fields.refuse(
          field.line,
          "unknown key " + key + ": " + suspect->doubt +
              (field.line != 0 ? " To have it ignored, move it into a nested object"
                               : " If it is no part of the problem, save the file without it"));
    }
    if (suspect) {
      warnings.add(key, place(fields.file, field.line) + ": the key " + key +
                            " is ignored: " + suspect->doubt);
    }
  }
}

}  // namespace abut::cli
