#include "cli/read/json_fields.hpp"

#include <iterator>
#include <limits>

#include <nlohmann/json.hpp>

#include "cli/printable.hpp"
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
      field_->first_null_line = field_->nulls.empty() ? input_.line() : field_->first_null_line;
      field_->nulls.push_back(field_->numbers.size());
    }
    return add(std::numeric_limits<double>::quiet_NaN());
  }
  bool boolean(bool value) override { return word(value ? "true" : "false"); }
  bool number_integer(std::int64_t value) override { return word(std::to_string(value)); }
  bool number_unsigned(std::uint64_t value) override { return word(std::to_string(value)); }
  bool number_float(double value, const std::string& text) override {
    return depth_ == 1 ? word(text) : add(value);
  }
  bool string(std::string& text) override { return word(text); }
  bool binary(binary_t& /*bytes*/) override { return false; }  // JSON text has none.

  bool start_object(std::size_t /*size*/) override {
    if (depth_ == 0) {
      fields_.line = input_.line();
    }
    note_flaw("holds an object where numbers belong");
    return descend();
  }
  bool end_object() override { return ascend(); }
  bool end_array() override { return ascend(); }

  bool start_array(std::size_t /*size*/) override {
    if (depth_ > 2) {
      note_flaw("is nested too deeply to be a vector or a matrix");
    } else if (depth_ == 2 && field_->depth == 1 && !field_->numbers.empty()) {
      note_flaw("mixes numbers and rows");
    } else if (depth_ == 2 && wanted_) {
      check_size(field_->rows.size(), longest_side_);
      field_->rows.push_back({0, input_.line()});
    }
    field_->depth = std::max(field_->depth, static_cast<int>(depth_));
    return descend();
  }

  bool key(std::string& name) override {
    if (depth_ > 1) {
      return true;
    }
    if (fields_.by_key.size() == limits::keys) {
      input_.refuse("the problem has more than the limit of " + counted(limits::keys, "key"));
    }
    const auto [entry, is_new] = fields_.by_key.try_emplace(name);
    key_ = name;
    field_ = &entry->second;
    (is_new ? field_->line : field_->repeated_line) = input_.line();
    wanted_ = is_new && is_known_key(name);
    longest_side_ = name == "M" ? limits::dense_rows : limits::banded_rows;
    return true;
  }

  bool parse_error(std::size_t /*position*/, const std::string& /*token*/,
                   const nlohmann::json::exception& error) override {
    const std::string start = std::to_string(fields_.line);
    input_.refuse("not valid JSON" + (field_ != nullptr ? " at or after " + in_quotes(key_) : "") +
                  (input_.line() > fields_.line ? ", in the problem from line " + start : "") +
                  ": " + cause_of(error.what()));
  }

 private:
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
      field_->flaw = flaw;
      field_->flaw_line = input_.line();
      wanted_ = false;
    }
  }

  void check_size(std::size_t size, std::size_t limit) const {
    if (size == limit) {
      input_.refuse(key_ + " is larger than the limit of " + std::to_string(limit) +
                    (limit == limits::matrix_entries ? " entries" : " rows or columns"));
    }
  }

  bool word(const std::string& text) {
    if (!wanted_) {
      return true;
    }
    if (depth_ == 1) {
      field_->text = text;
    }
    const auto value = parse_real(text);
    if (!value) {
      note_flaw("holds " + in_quotes(text) + ", which is not a number");
    }
    return add(value.value_or(0));
  }

  bool add(double value) {
    if (wanted_ && depth_ == 2 && field_->depth == 2) {
      note_flaw("mixes numbers and rows");
    }
    if (wanted_) {
      check_size(field_->numbers.size(), limits::matrix_entries);
      check_size(depth_ == 3 ? field_->rows.back().size++ : field_->numbers.size(), longest_side_);
      field_->numbers.push_back(value);
    }
    return true;
  }

  Fields& fields_;
  const TextInput& input_;
  std::string key_;
  Field* field_ = nullptr;
  bool wanted_ = false;  ///< The key is known, and its value has no flaw so far.
  std::size_t longest_side_ = 0;
  std::size_t depth_ = 0;  ///< 1 among the problem's own keys.
};

}  // namespace

Fields read_fields(JsonText& text, const TextInput& input) {
  Fields fields;
  FieldCollector collector(fields, input);
  const bool must_end_the_input = false;
  nlohmann::json::sax_parse(Cursor{&text}, Cursor{}, &collector,
                            nlohmann::json::input_format_t::json, must_end_the_input);
  return fields;
}

}  // namespace abut::cli
