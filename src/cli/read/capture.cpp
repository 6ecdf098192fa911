#include "cli/read/capture.hpp"

#include <cctype>

#include "cli/read/json_text.hpp"
#include "cli/read/limits.hpp"

namespace abut::cli {

void Capture::skip_text(LineNumber first, const Refusal& why) {
  refusal_ = refusal_.value_or(why);
  input_.allow_noise();
  note_text(first);
}

void Capture::skip_log(LineNumber first, const Refusal& why) {
  if (broken_logs_++ == 0) {
    refusal_ = why;  // It says more than one about boot text would.
  }
  input_.allow_noise();
  end_text_before(first);
  say(place(input_.name(), first) + ": a log is skipped, as it is cut off or damaged (" +
      std::string(why.what()).substr(input_.name().size() + 2) + ")");
}

void Capture::note_whole_log(LineNumber first) {
  ++whole_logs_;
  end_text_before(first);
  for (const std::string& message : std::exchange(unsaid_, {})) {
    warn_(message);
  }
}

bool Capture::find_log() {
  for (int c = input_.peek(); c != '{' || !input_.looking_at(log_start); c = input_.peek()) {
    if (c == TextInput::end || (whole_logs_ == 0 && ++boot_bytes_ > limits::boot_bytes)) {
      finish();
      return false;
    }
    input_.begin_problem();  // A capture may be of any length.
    input_.get();
    if (std::isspace(c) == 0) {
      note_text(input_.line());
    }
  }
  return true;
}

void Capture::note_text(LineNumber line) {
  if (line != last_log_line_ && line != last_line_) {
    first_line_ = first_line_ == 0 ? line : first_line_;
    previous_line_ = std::exchange(last_line_, line);
    ++other_lines_;
  }
}

void Capture::end_text_before(LineNumber log_line) {
  const bool is_prefix = last_line_ != 0 && last_line_ == log_line;
  const LineNumber last = is_prefix ? previous_line_ : last_line_;
  if (last != 0) {
    say(last == first_line_ ? place(input_.name(), last) + " is skipped: it holds no whole log"
                            : input_.name() + ": lines " + std::to_string(first_line_) + " to " +
                                  std::to_string(last) + " are skipped: they hold no whole log");
  }
  if (is_prefix && !std::exchange(has_prefixes_, true)) {
    say(place(input_.name(), log_line) + ": text before a log, such as a time stamp, is skipped");
  }
  other_lines_ -= is_prefix ? 1 : 0;
  first_line_ = previous_line_ = last_line_ = 0;
  last_log_line_ = log_line;
}

void Capture::say(const std::string& message) {
  if (++messages_ > most_warnings) {
    return;
  }
  if (whole_logs_ > 0 && unsaid_.empty()) {
    warn_(message);
  } else {
    unsaid_.push_back(message);
  }
}

void Capture::finish() {
  if (refusal_ && whole_logs_ == 0) {
    throw Refusal(*refusal_);
  }
  end_text_before(0);
  if (broken_logs_ + other_lines_ > 0) {
    warn_(input_.name() + ": read " + counted(whole_logs_, "whole log") + "; skipped " +
          counted(broken_logs_, "broken log") + " and " + counted(other_lines_, "other line"));
  }
}

}  // namespace abut::cli
