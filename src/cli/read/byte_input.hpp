// The bytes of a file, decompressed if it is gzipped, and the format that they show. A file's name
// is never asked, so a pipe is read as a file is.
#pragma once

#include <cstdint>
#include <memory>
#include <streambuf>
#include <string>
#include <string_view>

#include "cli/read/refusal.hpp"

namespace abut::cli {

enum class Format { Text, Npy, Npz, Mat, Hdf5 };

/// It never waits for a byte that it does not need.
class ByteInput final : public std::streambuf {
 public:
  /// Refuses the formats that it knows and no reader takes.
  ByteInput(std::streambuf& source, std::string_view name);

  [[nodiscard]] Format format() const { return format_; }
  [[nodiscard]] const std::string& name() const { return name_; }

  /// Takes nothing.
  bool starts_with(std::string_view start);

  /// All that is left, within the limit on a problem's size.
  std::string read_rest();

 private:
  int_type underflow() override;
  std::string_view ahead(std::size_t size);
  Format find_format();
  bool is_mat_version_4();

  std::streambuf* source_;
  std::unique_ptr<std::streambuf> decompressor_;
  std::string name_;
  std::string buffer_;
  Format format_;
};

/// Lets bytes in memory be read as a stream, without a copy.
struct MemoryBytes : std::streambuf {
  explicit MemoryBytes(std::string_view bytes) {
    char* first = const_cast<char*>(bytes.data());
    setg(first, first, first + bytes.size());
  }
};

/// An unsigned integer of at most 8 bytes.
inline std::uint64_t unsigned_of(std::string_view bytes, bool big_endian = false) {
  std::uint64_t value = 0;
  for (std::size_t i = 0; i < bytes.size(); ++i) {
    value = value << 8U | static_cast<unsigned char>(bytes[big_endian ? i : bytes.size() - 1 - i]);
  }
  return value;
}

}  // namespace abut::cli
