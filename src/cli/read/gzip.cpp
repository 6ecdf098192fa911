#include "cli/read/gzip.hpp"

#include "cli/read/refusal.hpp"

#ifdef ABUT_HAS_ZLIB

#include <zlib.h>

#include <array>
#include <new>

namespace abut::cli {
namespace {

class Inflater final : public std::streambuf {
 public:
  Inflater(std::string start, std::streambuf& source, std::string file)
      : input_(std::move(start)), source_(source), file_(std::move(file)) {
    constexpr int either_header = 32;
    if (inflateInit2(&stream_, MAX_WBITS + either_header) != Z_OK) {
      throw std::bad_alloc();
    }
    offer_input();
  }
  Inflater(const Inflater&) = delete;
  Inflater& operator=(const Inflater&) = delete;
  ~Inflater() override { inflateEnd(&stream_); }

 private:
  int_type underflow() override {
    stream_.next_out = reinterpret_cast<Bytef*>(output_.data());
    stream_.avail_out = static_cast<uInt>(output_.size());
    while (stream_.avail_out == output_.size()) {
      if (ended_ && !begin_next_member()) {
        return traits_type::eof();
      }
      const int status = inflate(&stream_, Z_NO_FLUSH);
      ended_ = status == Z_STREAM_END;
      if (status == Z_BUF_ERROR && !read_input()) {
        throw Refusal(file_ + ": the compressed data are cut off");
      }
      if (status != Z_OK && status != Z_BUF_ERROR && !ended_) {
        throw Refusal(file_ + ": the compressed data are damaged: " +
                      (stream_.msg != nullptr ? stream_.msg : zError(status)));
      }
    }
    setg(output_.data(), output_.data(), output_.data() + output_.size() - stream_.avail_out);
    return traits_type::to_int_type(output_[0]);
  }

  /// gzip files may be joined with cat, and padded with zeros.
  bool begin_next_member() {
    for (; stream_.avail_in > 0 || read_input(); ++stream_.next_in, --stream_.avail_in) {
      if (*stream_.next_in != 0) {
        return inflateReset(&stream_) == Z_OK;
      }
    }
    return false;
  }

  bool read_input() {
    input_.clear();
    const bool found = append_available(source_, input_);
    offer_input();
    return found;
  }

  void offer_input() {
    stream_.next_in = reinterpret_cast<Bytef*>(input_.data());
    stream_.avail_in = static_cast<uInt>(input_.size());
  }

  std::string input_;
  std::streambuf& source_;
  std::string file_;
  z_stream stream_{};
  std::array<char, 1 << 14> output_{};
  bool ended_ = false;
};

}  // namespace

std::unique_ptr<std::streambuf> decompressed(std::string start, std::streambuf& source,
                                             const std::string& file) {
  return std::make_unique<Inflater>(std::move(start), source, file);
}

bool can_decompress() {
  return true;
}

bool may_have_checksum(std::string_view bytes, std::uint32_t crc) {
#ifdef ABUT_FUZZER
  return true;  // Or no changed byte would get past.
#endif
  return crc32_z(0, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size()) == crc;
}

}  // namespace abut::cli

#else

namespace abut::cli {

// NOLINTNEXTLINE(performance-unnecessary-value-param): the other definition moves it
std::unique_ptr<std::streambuf> decompressed(std::string /*start*/, std::streambuf& /*source*/,
                                             const std::string& file) {
  refuse_without(file, "a compressed file", "zlib", "zlib1g-dev");
}

bool can_decompress() {
  return false;
}

bool may_have_checksum(std::string_view /*bytes*/, std::uint32_t /*crc*/) {
  return true;
}

}  // namespace abut::cli

#endif
