// The log format: a line of the command line's JSON, with each real number as a hexadecimal
// string, since those are exact and need only shifts.
#include "abut/log.h"

#include <array>
#include <cstring>

#include "abut/detail/log_entry.hpp"
#include "api/c_problem.hpp"
#include "api/methods_hash.hpp"
#include "core/checks.hpp"

namespace abut::detail {
namespace {

constexpr int format_version = 1;

/// Writes JSON to a sink.
class Writer {
 public:
  explicit Writer(Sink sink) : sink_(sink) {}

  void text(const char* text) const { sink_.write(sink_.context, text, std::strlen(text)); }

  /// Starts any member but the first.
  void key(const char* name) const {
    text(",");
    value(name);
    text(":");
  }

  template <class T>
  void member(const char* name, T content) const {
    key(name);
    value(content);
  }

  template <class T>
  void optional_member(const char* name, Strided<const T> vector) const {
    if (vector.given()) {
      key(name);
      array(vector.size, [&](int i) { value(vector[i]); });
    }
  }

  template <class WriteEntry>
  void array(int size, WriteEntry write_entry) const {
    text("[");
    for (int i = 0; i < size; ++i) {
      if (i > 0) {
        text(",");
      }
      write_entry(i);
    }
    text("]");
  }

  /// Escapes each byte that is not printable ASCII, so that any name makes valid JSON.
  void value(const char* string) const {
    text("\"");
    for (; *string != '\0'; ++string) {
      const auto byte = static_cast<unsigned char>(*string);
      if (byte < ' ' || byte > '~' || byte == '"' || byte == '\\') {
        text("\\u00");
        digits(byte, 16, 2);
      } else {
        sink_.write(sink_.context, string, 1);
      }
    }
    text("\"");
  }

  void value(int number) const { value(Work{number}); }
  void value(Work number) const {
    const auto bits = static_cast<std::uint64_t>(number);
    if (number < 0) {
      text("-");
    }
    digits(number < 0 ? 0 - bits : bits, 10, 1);
  }

  void value(float number) const { real<std::uint32_t>(number); }
  void value(double number) const { real<std::uint64_t>(number); }

 private:
  /// Pads with zeros to at least `width` digits.
  void digits(std::uint64_t number, unsigned base, int width) const {
    std::array<char, 20> buffer{};  // The decimal digits of 2^64.
    std::size_t first = buffer.size();
    for (; number != 0 || width > 0; number /= base, --width) {
      buffer[--first] = "0123456789abcdef"[number % base];
    }
    sink_.write(sink_.context, buffer.data() + first, buffer.size() - first);
  }

  /// As printf's %a.
  template <class Word, class S>
  void real(S number) const {
    constexpr int fraction_bits = std::numeric_limits<S>::digits - 1;
    constexpr int bias = std::numeric_limits<S>::max_exponent - 1;
    Word word = 0;
    std::memcpy(&word, &number, sizeof word);
    const bool negative = (word >> (8 * sizeof word - 1)) != 0;
    const auto biased = static_cast<int>((word << 1U) >> (fraction_bits + 1));
    Word fraction = word & ((Word{1} << fraction_bits) - 1);
    if (biased > 2 * bias) {
      value(fraction != 0 ? "nan" : negative ? "-inf" : "inf");
      return;
    }

    text(negative ? "\"-0x" : "\"0x");
    text(biased == 0 ? "0" : "1");
    if (fraction != 0) {
      int width = (fraction_bits + 3) / 4;
      for (fraction <<= 4 * width - fraction_bits; fraction % 16 == 0; fraction /= 16) {
        --width;
      }
      text(".");
      digits(fraction, 16, width);
    }
    const int exponent = biased == 0 && fraction == 0 ? 0 : max(biased, 1) - bias;
    text(exponent < 0 ? "p" : "p+");
    value(exponent);
    text("\"");
  }

  Sink sink_;
};

/// The solver's own check of sizes and pointers, with options and room that always pass it.
template <class S>
Fault check_readable(const LogEntry<S>& entry) {
  const Options<S> options;
  Outputs outputs;
  const Strided<S> z{const_cast<S*>(entry.guess.data), entry.guess.size, entry.guess.stride};
  return check_call<S>({entry.problem, z, options, {&outputs, 0}, outputs}, entry.form, 0).fault;
}

template <class S>
void write_matrix(const Writer& out, const MatrixData<S>& M, bool banded) {
  out.key(banded ? "bands" : "M");
  out.array(M.rows, [&](int i) {
    out.array(M.cols, [&](int j) {
      // The corners of a band lie outside M, and may be uninitialized.
      const int row = banded ? i + j - M.rows / 2 : i;
      out.value(row < 0 || row >= M.cols ? S(0) : M.data[i * M.row_stride + j * M.col_stride]);
    });
  });
}

template <class S>
Fault log_from_c(const CProblem<S>* problem, const S* guess, const COptions<S>* given,
                 const char* name, Sink sink) {
  if (problem == nullptr || given == nullptr || sink.write == nullptr) {
    return Fault::NullPointer;
  }
  const Form form = form_of(*problem);
  if (const Fault fault = can_log(form) ? check_fields(*problem, form) : Fault::UnsupportedProblem;
      fault != Fault::None) {
    return fault;
  }
  const char* method =
      with_method<const char*>(given->method, nullptr, [](auto chosen) { return name_of(chosen); });
  if (method == nullptr) {
    return Fault::BadSetting;
  }
  const Options<S> options{given->tolerance, given->max_iterations, given->max_work, {}};
  return write_log<S>(
      {describe<S>(*problem, form), form, {guess, problem->n}, options, method, name}, sink);
}

}  // namespace

const char* methods_build() {
  return methods_hash;
}

template <class S>
Fault write_log(const LogEntry<S>& entry, Sink sink) {
  if (const Fault fault = check_readable(entry); fault != Fault::None) {
    return fault;
  }
  const ProblemData<S>& problem = entry.problem;
  const Writer out(sink);
  out.text("{\"abut_log\":");
  out.value(format_version);
  out.member("build", methods_hash);
  if (entry.name != nullptr) {
    out.member("name", entry.name);
  }
  out.member("precision", std::is_same_v<S, float> ? "float" : "double");
  out.member("method", entry.method);
  out.member("tolerance", entry.options.tolerance);
  out.member("max_iterations", entry.options.max_iterations);
  out.member("max_work", entry.options.max_work);
  write_matrix(out, problem.M, entry.form == Form::Banded);
  out.optional_member("q", problem.q);
  out.optional_member("lo", problem.lo);
  out.optional_member("hi", problem.hi);
  out.optional_member("findex", problem.findex);
  if (entry.form == Form::Coulomb) {
    out.optional_member("mu", problem.mu);
  }
  out.optional_member("z0", entry.guess);
  out.text("}\n");
  return Fault::None;
}

template Fault write_log(const LogEntry<float>&, Sink);
template Fault write_log(const LogEntry<double>&, Sink);

}  // namespace abut::detail

abut_fault abut_log_problem(const abut_problem* problem, const double* guess,
                            const abut_options* options, const char* name, abut_sink sink,
                            void* context) {
  return static_cast<abut_fault>(
      abut::detail::log_from_c(problem, guess, options, name, {sink, context}));
}

abut_fault abut_log_problemf(const abut_problemf* problem, const float* guess,
                             const abut_optionsf* options, const char* name, abut_sink sink,
                             void* context) {
  return static_cast<abut_fault>(
      abut::detail::log_from_c(problem, guess, options, name, {sink, context}));
}
