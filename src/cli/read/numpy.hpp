// NumPy's .npy and .npz, and the sparse matrices that SciPy saves as the latter.
#pragma once

#include "cli/read/byte_input.hpp"
#include "cli/read/fields.hpp"

namespace abut::cli {

/// Adds the array under `key`; if it is not wanted, only its shape. Nothing is ever unpickled.
void read_npy(std::streambuf& bytes, const std::string& key, bool wanted, Fields& fields);

/// A sparse matrix of SciPy's comes as the one field M.
Fields read_npz(ByteInput& input, Wanted wanted);

}  // namespace abut::cli
