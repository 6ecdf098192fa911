// What the readers take from zlib. In a build without it, decompressing is refused.
#pragma once

#include <algorithm>
#include <cstdint>
#include <memory>
#include <streambuf>
#include <string>
#include <string_view>

namespace abut::cli {

/// Decompresses gzip or zlib data as they are read: `start`, and then the rest of `source`. Reading
/// throws a Refusal about `file` where the data are damaged or cut off.
std::unique_ptr<std::streambuf> decompressed(std::string start, std::streambuf& source,
                                             const std::string& file);

bool can_decompress();

/// False only if the bytes are known not to have this CRC-32.
bool may_have_checksum(std::string_view bytes, std::uint32_t crc);

/// Appends at least one byte, and no more than can be had without waiting. False at the end.
inline bool append_available(std::streambuf& source, std::string& bytes) {
  constexpr std::streamsize most = 1 << 16;
  if (source.sgetc() == std::streambuf::traits_type::eof()) {
    return false;
  }
  const std::streamsize wanted = std::clamp<std::streamsize>(source.in_avail(), 1, most);
  const std::size_t size = bytes.size();
  bytes.resize(size + static_cast<std::size_t>(wanted));
  bytes.resize(size + static_cast<std::size_t>(source.sgetn(&bytes[size], wanted)));
  return true;
}

}  // namespace abut::cli
