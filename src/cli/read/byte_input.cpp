#include "cli/read/byte_input.hpp"

#include <array>
#include <cctype>

#include "cli/read/gzip.hpp"
#include "cli/read/limits.hpp"

namespace abut::cli {
namespace {

constexpr std::string_view gzip_start = "\x1F\x8B\x08";

constexpr std::array<std::pair<std::string_view, Format>, 6> known_starts{{
    {"\x93NUMPY", Format::Npy},
    {"PK\x03\x04", Format::Npz},
    {"PK\x05\x06", Format::Npz},
    {"MATLAB 5.0 MAT-file", Format::Mat},
    {"MATLAB 7.3 MAT-file", Format::Mat},
    {"\x89HDF\r\n\x1A\n", Format::Hdf5},
}};

constexpr std::array<std::pair<std::string_view, const char*>, 7> unread_starts{{
    {gzip_start, "this is gzipped twice; run gunzip on it"},
    {"BZh91AY&SY", "this is compressed by bzip2, and only gzip is read; use bzcat"},
    {"\xFD\x37zXZ", "this is compressed by xz, and only gzip is read; use xzcat"},
    {"\x28\xB5\x2F\xFD", "this is compressed by zstd, and only gzip is read; use zstdcat"},
    {"\xD0\xCF\x11\xE0", "this is a workbook; save M and q as CSV"},
    {"\x80\x04\x95", "this is a Python pickle; save the arrays with numpy.savez"},
    {"Octave-1-", "this is Octave's own binary format; use save -v7"},
}};

}  // namespace

ByteInput::ByteInput(std::streambuf& source, std::string_view name)
    : source_(&source), name_(printable(name)) {
  if (starts_with(gzip_start)) {
    decompressor_ = decompressed(std::exchange(buffer_, {}), source, name_);
    source_ = decompressor_.get();
    setg(nullptr, nullptr, nullptr);
  }
  format_ = find_format();
}

Format ByteInput::find_format() {
  for (const auto& [start, format] : known_starts) {
    if (starts_with(start)) {
      return format;
    }
  }
  for (const auto& [start, advice] : unread_starts) {
    if (starts_with(start)) {
      throw Refusal(name_ + ": " + advice);
    }
  }
  if (buffer_.size() > 262 && buffer_.compare(257, 5, "ustar") == 0 && buffer_[99] == 0) {
    throw Refusal(name_ + ": this is a tar archive; unpack it first");
  }
  return is_mat_version_4() ? Format::Mat : Format::Text;
}

/// It has no signature. It begins with five integers, the first a small code of the type and the
/// last two whether the numbers are complex and the length of the name that follows.
bool ByteInput::is_mat_version_4() {
  if (ahead(2).find('\0') == std::string_view::npos || ahead(21).size() < 21) {
    return false;
  }
  const std::string_view header = ahead(21);
  const bool big_endian = header[2] != 0;
  const auto integer = [&](std::size_t i) {
    return unsigned_of(header.substr(4 * i, 4), big_endian);
  };
  return integer(0) - (big_endian ? 1000 : 0) <= 52 && integer(3) <= 1 && integer(4) >= 2 &&
         integer(4) <= 64 && std::isalpha(static_cast<unsigned char>(header[20])) != 0;
}

std::string_view ByteInput::ahead(std::size_t size) {
  if (static_cast<std::size_t>(egptr() - gptr()) < size) {
    buffer_.erase(0, static_cast<std::size_t>(gptr() - eback()));
    setg(nullptr, nullptr, nullptr);  // The source may throw.
    while (buffer_.size() < size && append_available(*source_, buffer_)) {
    }
    setg(buffer_.data(), buffer_.data(), buffer_.data() + buffer_.size());
  }
  return {gptr(), std::min(size, static_cast<std::size_t>(egptr() - gptr()))};
}

bool ByteInput::starts_with(std::string_view start) {
  for (std::size_t size = 1; size <= start.size(); ++size) {
    if (ahead(size) != start.substr(0, size)) {
      return false;
    }
  }
  return true;
}

ByteInput::int_type ByteInput::underflow() {
  return ahead(1).empty() ? traits_type::eof() : traits_type::to_int_type(*gptr());
}

std::string ByteInput::read_rest() {
  std::string bytes;
  while (append_available(*this, bytes)) {
    if (bytes.size() >= limits::problem_bytes) {
      throw Refusal(name_ + ": the file is above the limit of " +
                    counted(limits::problem_bytes, "byte"));
    }
  }
  return bytes;
}

}  // namespace abut::cli
