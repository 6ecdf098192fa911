#include "cli/files.hpp"

#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <cstring>
#include <iostream>

#include "cli/printable.hpp"

namespace abut::cli {
namespace {

namespace fs = std::filesystem;

std::streambuf& opened(std::filebuf& file, const std::string& path) {
  if (path == "-") {
    return *std::cin.rdbuf();
  }
  if (std::error_code ignored; fs::is_directory(path, ignored)) {
    throw Refusal(printable(path) + ": this is a directory, not a file");
  }
  if (file.open(path, std::ios::in | std::ios::binary) == nullptr) {
    throw Refusal(printable(path) + ": cannot be read: " + std::strerror(errno));
  }
  return file;
}

/// No problem file passes this, so no input is ever replaced.
bool is_svg(const fs::path& path) {
  std::string start(1024, ' ');  // Room for an XML declaration and a document type.
  std::ifstream(path, std::ios::binary)
      .read(start.data(), static_cast<std::streamsize>(start.size()));
  return start.front() == '<' && start.find("<svg") != std::string::npos;
}

}  // namespace

InputFile::InputFile(const std::string& path)
    : bytes_(opened(file_, path), path == "-" ? "standard input" : path) {
  if (std::error_code ignored; path != "-" && fs::is_regular_file(path, ignored)) {
    size_ = fs::file_size(path);
  }
}

std::optional<double> InputFile::share_read() {
  if (size_ == 0) {
    return std::nullopt;
  }
  const std::streamoff position = file_.pubseekoff(0, std::ios::cur, std::ios::in);
  return static_cast<double>(position) / static_cast<double>(size_);
}

PictureFile::PictureFile(const std::string& path) : name_(printable(path)) {
  if (path.empty() || path == "-") {
    throw Refusal("--plot needs the name of a file, such as plot.svg");
  }
  std::error_code error;
  path_ = fs::weakly_canonical(fs::absolute(path), error);
  if (error) {
    refuse(error.message());
  }
  if (fs::exists(path_)) {
    if (!fs::is_regular_file(path_) || (fs::file_size(path_) > 0 && !is_svg(path_))) {
      refuse("it exists and is not an SVG file; give --plot another name");
    }
    if (access(path_.c_str(), W_OK) != 0) {
      refuse(std::strerror(errno));
    }
  }
  if (access(path_.parent_path().c_str(), W_OK) != 0) {
    refuse(std::strerror(errno));
  }
}

void PictureFile::write(const std::string& svg) const {
  const fs::path draft = path_.parent_path() / (".abut-plot-" + std::to_string(getpid()));
  std::FILE* file = std::fopen(draft.c_str(), "wbx");
  if (file == nullptr) {
    refuse(std::strerror(errno));
  }
  const bool written = std::fwrite(svg.data(), 1, svg.size(), file) == svg.size();
  if (std::fclose(file) != 0 || !written || std::rename(draft.c_str(), path_.c_str()) != 0) {
    const std::string cause = std::strerror(errno);
    std::remove(draft.c_str());
    refuse(cause);
  }
}

void PictureFile::refuse(const std::string& cause) const {
  throw Refusal(name_ + ": cannot be written: " + cause);
}

Console::Console()
    : errors_to_terminal_(isatty(STDERR_FILENO) != 0),
      output_to_terminal_(isatty(STDOUT_FILENO) != 0) {}

void Console::print(const std::string& text) {
  if (output_to_terminal_) {
    erase_progress();
  }
  if (std::fwrite(text.data(), 1, text.size(), stdout) != text.size() || std::fflush(stdout) != 0) {
    throw Refusal(std::string("standard output cannot be written: ") + std::strerror(errno));
  }
}

void Console::warn(const std::string& message) {
  erase_progress();
  std::fprintf(stderr, "abut: warning: %s\n", message.c_str());
}

void Console::show_progress(std::size_t problems, InputFile& input) {
  constexpr std::chrono::milliseconds interval(200);  // A short run shows none.
  const auto now = std::chrono::steady_clock::now();
  if (!errors_to_terminal_ || now - shown_at_ < interval) {
    return;
  }
  shown_at_ = now;
  showing_ = true;
  std::fprintf(stderr, "\r%s", counted(problems, "problem").c_str());
  if (const auto share = input.share_read()) {
    std::fprintf(stderr, ", %.0f %% of the file", 100 * *share);
  }
}

void Console::erase_progress() {
  if (showing_) {
    std::fputs("\r\x1B[K", stderr);
    showing_ = false;
  }
}

}  // namespace abut::cli
