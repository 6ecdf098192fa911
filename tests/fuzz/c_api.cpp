// Makes a call of the C API from any bytes, and aborts if the solve breaks a promise.
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <cstring>

#include "support/c_call.hpp"
#include "support/reference.hpp"

namespace abut::test {
namespace {

/// Gives zeros once it runs out.
class Bytes {
 public:
  Bytes(const std::uint8_t* data, std::size_t size) : next_(data), end_(data + size) {}

  int below(int limit) { return (next_ == end_ ? 0 : *next_++) % limit; }

  /// Mostly small quarters, which tie; otherwise any bits.
  double number() {
    if (const int code = below(256); code < 240) {
      return (code % 33 - 16) / 4.0;
    }
    return below(2) == 0 ? static_cast<double>(any<float>()) : any<double>();
  }

  Vector numbers(int count) {
    Vector values(count);
    for (double& value : values) {
      value = number();
    }
    return values;
  }

 private:
  template <class T>
  T any() {
    std::array<std::uint8_t, sizeof(T)> bytes{};
    for (std::uint8_t& byte : bytes) {
      byte = static_cast<std::uint8_t>(below(256));
    }
    T value{};
    std::memcpy(&value, bytes.data(), sizeof value);
    return value;
  }

  const std::uint8_t* next_;
  const std::uint8_t* end_;
};

Problem problem_from(Bytes& bytes) {
  Problem p(bytes.below(7));
  const int kind = bytes.below(5);
  p.M = bytes.numbers(p.n * p.n);
  p.q = bytes.numbers(p.n);
  p.z0 = bytes.numbers(p.n);
  p.lo = bytes.numbers(kind == 1 || kind == 2 || kind == 3 ? p.n : 0);
  p.hi = bytes.numbers(kind == 2 || kind == 3 ? p.n : 0);
  for (int i = 0; kind == 3 && i < p.n; ++i) {
    p.findex.push_back(bytes.below(16) - 8);
  }
  p.mu = bytes.numbers(kind == 4 ? bytes.below(4) : 0);
  return p;
}

void try_bytes(Bytes bytes) {
  Setup setup;
  setup.method = bytes.below(8);
  setup.single = bytes.below(2) == 1;
  setup.max_iterations = bytes.below(256) - 1;
  setup.max_work = Work{400} * bytes.below(256);
  setup.misalignment = bytes.below(32);
  const int spoilt = bytes.below(32);
  setup.sparse = spoilt >= 24;
  setup.by_columns = spoilt >= 28;
  const Problem problem = problem_from(bytes);
  const Outcome outcome = with_c_call(problem, setup, [&](auto& call) {
    call.problem.layout = spoilt == 1 ? 0 : call.problem.layout;
    call.problem.n = spoilt == 2 ? -1 : call.problem.n;
    call.problem.q = spoilt == 3 ? nullptr : call.problem.q;
    call.bytes /= spoilt == 4 ? 2 : 1;
    return call.solve();
  });
  if (const std::string broken = broken_promise(problem, setup, outcome); !broken.empty()) {
    std::fprintf(stderr, "%s\n", broken.c_str());
    std::abort();
  }
}

}  // namespace
}  // namespace abut::test

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  abut::test::try_bytes({data, size});
  return 0;
}
