// The files and the terminal, as the commands use them.
#pragma once

#include <chrono>
#include <cstdint>
#include <filesystem>
#include <fstream>
#include <optional>
#include <string>

#include "cli/read/byte_input.hpp"

namespace abut::cli {

/// A named file, or standard input for "-".
class InputFile {
 public:
  explicit InputFile(const std::string& path);

  ByteInput& bytes() { return bytes_; }

  /// From 0 to 1, if the size is known.
  std::optional<double> share_read();

 private:
  std::filebuf file_;
  std::uintmax_t size_ = 0;
  ByteInput bytes_;
};

/// A picture that appears whole or not at all, and replaces nothing but another SVG file.
class PictureFile {
 public:
  /// Refuses a bad path now, not after all the solving.
  explicit PictureFile(const std::string& path);

  void write(const std::string& svg) const;

 private:
  [[noreturn]] void refuse(const std::string& cause) const;

  std::string name_;
  std::filesystem::path path_;
};

/// Standard output and error, with a line of progress where the latter is a terminal.
class Console {
 public:
  Console();
  Console(const Console&) = delete;
  Console& operator=(const Console&) = delete;
  ~Console() { erase_progress(); }

  /// Flushes, so that a pipe sees each answer at once. Throws a Refusal if that fails.
  void print(const std::string& text);
  void warn(const std::string& message);
  void show_progress(std::size_t problems, InputFile& input);

 private:
  void erase_progress();

  bool errors_to_terminal_;
  bool output_to_terminal_;
  bool showing_ = false;
  std::chrono::steady_clock::time_point shown_at_ = std::chrono::steady_clock::now();
};

}  // namespace abut::cli
