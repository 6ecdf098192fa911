// The least program that calls one subject, which the linker names. Its size, less that of the one
// that calls nothing, is the flash that the subject adds: abut, its headers, libc and libgcc.
#include "bits/subjects.hpp"

using abut::test::Solve;

extern "C" const Solve<SCALAR> probed;

// The baseline's subject, which is never called.
extern "C" const Solve<float> subject_nothing_float = nullptr;
extern "C" const Solve<double> subject_nothing_double = nullptr;

int main() {
  static abut::test::Trial<SCALAR> trial;
  static constexpr abut::Options<SCALAR> options;
  return probed(trial.sample, trial.z.data(), options).status == abut::Status::Solved ? 0 : 1;
}
