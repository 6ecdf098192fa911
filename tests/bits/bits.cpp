// One hash over z, status, iterations and work, for every method in float and double.
#include <cstring>

#include "bits/golden.hpp"
#include "bits/subjects.hpp"
#include "platform.h"

namespace abut::test {
namespace {

/// FNV-1a, by Fowler, Noll and Vo. Every target is little-endian.
class Hash {
 public:
  template <class T>
  void add(T value) {
    std::array<unsigned char, sizeof value> bytes{};
    std::memcpy(bytes.data(), &value, sizeof value);
    for (const unsigned char byte : bytes) {
      state_ = (state_ ^ byte) * 0x100000001B3U;
    }
  }

  [[nodiscard]] std::uint64_t value() const { return state_; }

  void print() const {
    platform_print("0x");
    for (int shift = 60; shift >= 0; shift -= 4) {
      platform_write(&"0123456789abcdef"[(state_ >> shift) % 16], 1);
    }
  }

 private:
  std::uint64_t state_ = 0xCBF29CE484222325U;
};

/// They meet every remainder of the vector widths and of the kernels' blocks. Their count shares no
/// factor with `variety`, so that a size meets several traits.
constexpr std::array sizes{1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 15, 16, 21, 26, 37};
constexpr int samples_per_kind = 2 * variety;

/// Keeps the run short where double is emulated, and cuts some solves off, as firmware does.
constexpr Work most_work = 60'000;

template <class S>
Hash hash_of(const Subject<S>& subject, int& solved) {
  static Trial<S> trial;
  Hash hash;
  Options<S> options;
  options.max_work = most_work;
  for (int seed = 0; seed < samples_per_kind; ++seed) {
    const int rows = sizes[static_cast<std::size_t>(seed) % sizes.size()];
    trial.sample.generate(varied(subject.kind, rows, seed));
    trial.reset(subject);
    const Result<S> result = trial.solve(subject, options);
    hash.add(static_cast<std::int32_t>(result.status));
    hash.add(std::int32_t{result.iterations});
    hash.add(result.work);
    hash.add(result.residual);
    for (int i = 0; i < trial.sample.n; ++i) {
      hash.add(trial.z[i]);
    }
    solved += result.status == Status::Solved ? 1 : 0;
  }
  return hash;
}

/// Prints a line a subject, so that a diff of two targets' output names the one at fault.
template <class Subjects>
void add_subjects(Hash& total, const Subjects& all, const char* precision) {
  for (const auto& subject : all) {
    int solved = 0;
    const Hash hash = hash_of(subject, solved);
    total.add(hash.value());
    hash.print();
    for (const char* word : {precision, subject.method, name_of(subject.kind), "solved"}) {
      platform_print("  ");
      platform_print(word);
    }
    platform_print(" ");
    platform_print_number(solved);
    platform_print("\n");
  }
}

}  // namespace
}  // namespace abut::test

int main() {
  using namespace abut::test;
  Hash total;
  add_subjects(total, subjects<float>(), "float");
  add_subjects(total, subjects<double>(), "double");
  add_subjects(total, sparse_subjects<float>(), "float");
  add_subjects(total, sparse_subjects<double>(), "double");
  platform_print("hash ");
  total.print();
  platform_print("\n");
  if (total.value() != golden_hash) {
    platform_print(
        "FAILED: this is not the hash in tests/bits/golden.hpp. If a method was changed on "
        "purpose,\n"
        "run ./dev cross --refresh. Otherwise this target computes differently: diff this output\n"
        "with another target's to find the method.\n");
    return 1;
  }
  return 0;
}
