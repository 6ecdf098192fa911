#include "cli/read/json_fields.hpp"

#include <iterator>
#include <limits>

#include <nlohmann/json.hpp>

#include "cli/read/keys.hpp"
#include "cli/read/limits.hpp"
#include "cli/read/number.hpp"

namespace abut::cli {
namespace {

/// The parser takes its characters from a pair of iterators. One without text is the end.
struct Cursor {
  using iterator_category = std::input_iterator_tag;
  using value_type = char;
  using difference_type = std::ptrdiff_t;
  using pointer = const char*;
  using reference = char;

  char operator*() const { return static_cast<char>(text->peek()); }
  Cursor& operator++() {
    text->advance();
    return *this;
  }
  bool operator!=(const Cursor& /*end*/) const { return text->peek() != TextInput::end; }

  JsonText* text = nullptr;
};

/// The parser's own words, without its position (which is not the file's) or its echo of the input.
std::string cause_of(const std::string& message) {
  const std::size_t dash = message.find(" - ");
  const std::string cause = dash == std::string::npos ? message : message.substr(dash + 3);
  return printable(cause.substr(0, cause.find("; last read")), 160);
}

class FieldCollector final : public nlohmann::json::json_sax_t {
 public:
  FieldCollector(Fields& fields, const TextInput& input) : fields_(fields), input_(input) {}

  bool null() override {
    if (wanted_) {
      value_->first_null_line = value_->nulls.empty() ? input_.line() : value_->first_null_line;
      value_->nulls.push_back(value_->numbers.size());
    }
    return add(std::numeric_limits<double>::quiet_NaN());
  }
  bool boolean(bool value) override { return word(value ? "true" : "false"); }
  bool number_integer(std::int64_t value) override { return integer(value); }
  bool number_unsigned(std::uint64_t value) override { return integer(value); }
  bool number_float(double value, const std::string& text) override {
    return level() == 0 ? word(text) : add(value);
  }
  bool string(std::string& text) override { return word(text); }
  bool binary(binary_t& /*bytes*/) override { return false; }  // JSON text has none.

  bool start_object(std::size_t /*size*/) override {
    constexpr std::size_t most_objects = 3;  // The problem, M and J.
    if (depth_ == 0 || (wanted_ && level() == 0 && depth_ < most_objects)) {
      prefix_ = depth_ == 2 ? part_ + "." : "";
      ++open_objects_;
    }
    note_flaw(is_an_object);
    ++all_objects_;
    return descend();
  }
  bool end_object() override {
    if (depth_ == open_objects_) {
      --open_objects_;
      prefix_.clear();
      wanted_ = false;
    }
    --all_objects_;
    return ascend();
  }
  bool end_array() override { return ascend(); }

  bool start_array(std::size_t /*size*/) override {
    if (level() > 1) {
      note_flaw("is nested too deeply to be a vector or a matrix");
    } else if (level() == 1 && value_->depth == 1 && !value_->numbers.empty()) {
      note_flaw("mixes numbers and rows");
    } else if (level() == 1 && wanted_) {
      check_size(value_->rows.size(), std::min(longest_side_, limits::sparse_rows));
      value_->rows.push_back({0, input_.line()});
    }
    if (all_objects_ == open_objects_) {
      value_->depth = std::max(value_->depth, static_cast<int>(level()) + 1);
    }
    if (depth_ == 2 && all_objects_ == 2 && part_ == "col") {
      field_->depth = 2;  // A sparse matrix is a matrix, under any key.
    }
    return descend();
  }

  bool key(std::string& name) override {
    if (depth_ == 1) {
      begin_field(name);
      return true;
    }
    part_ = name;
    if (depth_ == open_objects_) {
      begin_part();
    }
    return true;
  }

  bool parse_error(std::size_t /*position*/, const std::string& /*token*/,
                   const nlohmann::json::exception& error) override {
    const std::string start = std::to_string(fields_.line);
    const std::string cause = cause_of(error.what());
    const bool lacks_comma = cause == "unexpected number literal; expected ']'" ||
                             (cause == "invalid literal" && level() == 1);
    input_.refuse("not valid JSON" + (field_ != nullptr ? " at or after " + in_quotes(key_) : "") +
                  (input_.line() > fields_.line ? ", in the problem from line " + start : "") +
                  ": " + cause +
                  (lacks_comma ? "; JSON writes MATLAB's [1 2; 3 4] as [[1, 2], [3, 4]]" : ""));
  }

 private:
  /// How many arrays are open within the value.
  [[nodiscard]] std::size_t level() const { return depth_ - open_objects_; }

  void begin_field(const std::string& name) {
    if (fields_.by_key.size() == limits::keys) {
      input_.refuse("the problem has more than the limit of " + counted(limits::keys, "key"));
    }
    const auto [entry, is_new] = fields_.by_key.try_emplace(name);
    key_ = name;
    field_ = &entry->second;
    begin_value(*field_, is_new);
    wanted_ = is_new && is_known_key(name);
    longest_side_ = name == "M" ? limits::dense_rows : limits::sparse_rows;
  }

  void begin_part() {
    constexpr std::size_t most_parts = 32;  // With more, one is unknown, and that will be said.
    wanted_ = false;
    if (field_->parts.size() < most_parts) {
      const auto [entry, is_new] = field_->parts.try_emplace(prefix_ + part_);
      begin_value(entry->second, is_new);
      wanted_ = is_new;
      longest_side_ = limits::matrix_entries;
    }
  }

  void begin_value(Value& value, bool is_new) {
    value_ = &value;
    (is_new ? value.line : value.repeated_line) = input_.line();
  }

  bool descend() {
    if (++depth_ > limits::nesting) {
      input_.refuse("the nesting is deeper than the limit of " + counted(limits::nesting, "level"));
    }
    return true;
  }
  bool ascend() {
    --depth_;
    return true;
  }

  void note_flaw(const std::string& flaw) {
    if (wanted_) {
      value_->flaw = flaw;
      value_->flaw_line = input_.line();
      wanted_ = false;
    }
  }

  void check_size(std::size_t size, std::size_t limit) const {
    if (size == limit) {
      input_.refuse(key_ + " is larger than the limit of " + std::to_string(limit) +
                    (limit == limits::matrix_entries ? " entries" : " rows or columns"));
    }
  }

  template <class Integer>
  bool integer(Integer value) {
    return level() == 0 ? word(std::to_string(value)) : add(static_cast<double>(value));
  }

  bool word(const std::string& text) {
    if (!wanted_) {
      return true;
    }
    if (level() == 0) {
      value_->text = text;
    }
    const auto value = parse_real(text);
    if (!value) {
      note_flaw("holds " + in_quotes(text) + ", which is not a number");
    }
    return add(value.value_or(0));
  }

  bool add(double value) {
    if (wanted_ && level() == 1 && value_->depth == 2) {
      note_flaw("mixes numbers and rows");
    }
    if (wanted_) {
      check_size(value_->numbers.size(), limits::matrix_entries);
      check_size(level() == 2 ? value_->rows.back().size++ : value_->numbers.size(), longest_side_);
      fields_.admit_numbers(1, input_.line());
      value_->numbers.push_back(value);
    }
    return true;
  }

  Fields& fields_;
  const TextInput& input_;
  std::string key_;
  std::string part_;    ///< The last key of a nested object.
  std::string prefix_;  ///< Of the paths of that object's parts.
  Field* field_ = nullptr;
  Value* value_ = nullptr;  ///< The field, or a part of it.
  bool wanted_ = false;     ///< The key is known, and its value has no flaw so far.
  std::size_t longest_side_ = 0;
  std::size_t depth_ = 0;         ///< 1 among the problem's own keys.
  std::size_t open_objects_ = 0;  ///< Those whose keys are kept.
  std::size_t all_objects_ = 0;
};

}  // namespace

void read_fields(JsonText& text, const TextInput& input, Fields& fields) {
  text.begin_problem();
  fields.line = input.line();
  FieldCollector collector(fields, input);
  const bool must_end_the_input = false;
  nlohmann::json::sax_parse(Cursor{&text}, Cursor{}, &collector,
                            nlohmann::json::input_format_t::json, must_end_the_input);
}

}  // namespace abut::cli
