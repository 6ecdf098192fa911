// Datasets from an HDF5 file.
#pragma once

#include "cli/read/byte_input.hpp"
#include "cli/read/fields.hpp"

namespace abut::cli {

/// Those of the datasets that the file has, each flat and under its path.
Fields read_hdf5(ByteInput& input, const std::vector<std::string>& paths);

}  // namespace abut::cli
