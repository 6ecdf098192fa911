// The format is numpy.lib.format's: a signature, a version, the length of a header, the header as a
// Python dictionary, and the raw elements.
#include <cmath>
#include <cstring>
#include <limits>

#include "cli/read/limits.hpp"
#include "cli/read/number.hpp"
#include "cli/read/numpy.hpp"

namespace abut::cli {
namespace {

constexpr auto npos = std::string::npos;

template <class Real, class Word>
double real_of(Word bits) {
  Real value = 0;
  std::memcpy(&value, &bits, sizeof value);
  return static_cast<double>(value);
}

double half_precision_of(std::uint64_t bits) {
  const auto exponent = static_cast<int>(bits >> 10U & 0x1FU);
  const auto fraction = static_cast<double>(bits & 0x3FFU);
  using Limits = std::numeric_limits<double>;
  const double size = exponent == 0x1F ? (fraction == 0 ? Limits::infinity() : Limits::quiet_NaN())
                      : exponent == 0  ? std::ldexp(fraction, -24)
                                       : std::ldexp(1024 + fraction, exponent - 25);
  return bits >> 15U != 0 ? -size : size;
}

/// A dtype such as "<f8".
struct ElementType {
  bool big_endian = false;
  char kind = 'V';
  std::size_t size = 0;

  [[nodiscard]] bool is_real() const {
    return std::string_view("fiub").find(kind) != npos &&
           (size == 8 || size == 4 || size == 2 || (size == 1 && kind != 'f'));
  }

  [[nodiscard]] double value(std::string_view bytes) const {
    const std::uint64_t bits = unsigned_of(bytes, big_endian);
    if (kind == 'f') {
      return size == 8   ? real_of<double>(bits)
             : size == 4 ? real_of<float>(static_cast<std::uint32_t>(bits))
                         : half_precision_of(bits);
    }
    const std::uint64_t sign = std::uint64_t{1} << (8 * size - 1);
    return kind == 'i' ? static_cast<double>(static_cast<std::int64_t>((bits ^ sign) - sign))
                       : static_cast<double>(bits);
  }
};

class NpyReader {
 public:
  NpyReader(std::streambuf& bytes, const std::string& key, Fields& fields)
      : bytes_(bytes), fields_(fields) {
    array_.key = key;
    read_header();
  }

  StoredArray array(bool wanted) {
    const bool is_single = array_.shape.empty() || array_.shape == Shape{1};
    if (type_.kind == 'O' && array_.shape.empty() && holds_none()) {
      array_.shape = {0};
    } else if (!wanted) {
      array_.flaw = was_not_read;
    } else if (type_.is_real()) {
      read_numbers();
    } else if ((type_.kind == 'U' || type_.kind == 'S') && is_single) {
      read_text();
    } else if (type_.kind == 'O') {
      array_.flaw =
          "holds pickled Python objects, which are never loaded; save a plain array, "
          "or a sparse matrix by itself with scipy.sparse.save_npz";
    } else {
      array_.flaw = type_.kind == 'c' ? "holds complex numbers"
                                      : "has a dtype that is not read; save it as float64";
    }
    return std::move(array_);
  }

 private:
  [[noreturn]] void refuse(const std::string& cause) const {
    fields_.refuse(0, "the array " + printable(array_.key, 40) + " " + cause);
  }

  std::string take_at_most(std::size_t size) {
    std::string text(size, '\0');
    const std::streamsize got = bytes_.sgetn(text.data(), static_cast<std::streamsize>(size));
    text.resize(static_cast<std::size_t>(got));
    return text;
  }

  std::string take(std::size_t size) {
    if (size > limits::token_bytes) {
      refuse("has a header or text above the limit of " + counted(limits::token_bytes, "byte"));
    }
    std::string text = take_at_most(size);
    if (text.size() != size) {
      refuse("is cut off");
    }
    return text;
  }

  void read_header() {
    const std::string start = take(8);
    if (start.compare(0, 6, "\x93NUMPY") != 0 || start[6] < 1 || start[6] > 3) {
      refuse("is not in version 1, 2 or 3 of NumPy's format");
    }
    header_ = take(static_cast<std::size_t>(unsigned_of(take(start[6] == 1 ? 2 : 4))));

    if (const std::string type = entry("descr", "'\"[", "'\"]"); type.size() >= 2) {
      const std::int64_t size = parse_integer(type.substr(2)).value_or(0);
      const bool is_plain = std::string_view("<>|=").find(type[0]) != npos && size >= 0 &&
                            size <= static_cast<std::int64_t>(limits::token_bytes);
      type_ = {type[0] == '>', is_plain ? type[1] : 'V', static_cast<std::size_t>(size)};
    }
    const std::string order = entry("fortran_order", "TF", "e");
    if (order != "ru" && order != "als") {
      refuse("has a damaged header");
    }
    by_columns_ = order == "ru";
    std::string side;
    for (const char c : entry("shape", "(", ")") + ",") {
      if (c != ',' && c != ' ' && c != 'L') {  // Python 2 ends a long integer with L.
        side += c;
      } else if (!side.empty()) {
        const std::int64_t size = parse_integer(std::exchange(side, "")).value_or(-1);
        if (size < 0) {
          refuse("has a damaged header");
        }
        array_.shape.push_back(static_cast<std::size_t>(size));
      }
    }
  }

  /// The value of a key of the header, between one of `opening` and one of `closing`.
  std::string entry(const char* key, const char* opening, const char* closing) const {
    const std::size_t colon = header_.find(':', header_.find(key));
    const std::size_t first = colon == npos ? npos : header_.find_first_not_of(' ', colon + 1);
    const std::size_t last = first == npos ? npos : header_.find_first_of(closing, first + 1);
    if (last == npos || std::string_view(opening).find(header_[first]) == npos) {
      refuse("has a damaged header");
    }
    return header_.substr(first + 1, last - first - 1);
  }

  /// np.savez stores None as a pickle, which ends by appending it (N, a) to an empty list (]).
  bool holds_none() {
    const std::string pickle = take_at_most(256);
    const auto ends_with = [&pickle](std::size_t memo_bytes) {
      const std::size_t size = 2 * memo_bytes + 6;  // ] memo N a t memo b .
      const std::string end = pickle.substr(pickle.size() - std::min(size, pickle.size()));
      return end.size() == size && end[0] == ']' && end.compare(1 + memo_bytes, 3, "Nat") == 0 &&
             end.compare(size - 2, 2, "b.") == 0;
    };
    return ends_with(1) || ends_with(2);
  }

  /// Memory is taken as the numbers arrive, whatever the header claims.
  void read_numbers() {
    constexpr std::size_t block = 8192;
    const std::size_t count = fields_.admit(array_.key, array_.shape);
    while (array_.numbers.size() < count) {
      const std::string bytes = take(std::min(block, count - array_.numbers.size()) * type_.size);
      for (std::size_t at = 0; at < bytes.size(); at += type_.size) {
        array_.numbers.push_back(type_.value(std::string_view(bytes).substr(at, type_.size)));
      }
    }
    check_end();
    if (by_columns_) {
      store_by_rows(array_);
    }
  }

  void read_text() {
    const std::size_t width = type_.kind == 'U' ? 4 : 1;
    const std::string bytes = take(type_.size * width);
    std::string text;
    for (std::size_t at = 0; at < bytes.size(); at += width) {
      append_utf8(static_cast<char32_t>(unsigned_of(bytes.substr(at, width), type_.big_endian)),
                  text);
    }
    check_end();
    array_.text = text.substr(0, text.find('\0'));
  }

  /// Reaching the end is also what checks compressed data.
  void check_end() {
    if (!take_at_most(1).empty()) {
      refuse("is followed by more data; save one array a file, or use numpy.savez");
    }
  }

  std::streambuf& bytes_;
  Fields& fields_;
  std::string header_;
  ElementType type_;
  bool by_columns_ = false;
  StoredArray array_;
};

}  // namespace

void read_npy(std::streambuf& bytes, const std::string& key, bool wanted, Fields& fields) {
  fields.add(NpyReader(bytes, key, fields).array(wanted));
}

}  // namespace abut::cli
