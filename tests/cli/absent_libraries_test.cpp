// A build without zlib, matio and HDF5.
#include "cli/reading.hpp"

namespace abut::cli {
namespace {

TEST_CASE("a format whose library is absent names the package, and the others are still read") {
  check_file_refusal(sample("problem.json.gz"), {"zlib", "zlib1g-dev"});
  check_file_refusal(sample("problem-compressed.npz"), {"zlib1g-dev"});
  check_file_refusal(sample("problem.mat"), {"matio", "libmatio-dev"});
  check_file_refusal(sample("problem-local.hdf5"), {"HDF5", "libhdf5-dev"});
  CHECK(from_file(sample("problem.npz"))[0].q == Vector{-4, -3});
}

}  // namespace
}  // namespace abut::cli
