// matio and HDF5 trust their input: a damaged file can make them crash, spin, or take all the
// memory. So they read in a process of their own, with limits, and hand back plain arrays.
#pragma once

#include <functional>

#include "cli/read/fields.hpp"

namespace abut::cli {

/// What a reader in the child has to work with.
struct ChildTask {
  const std::string& bytes;
  const std::string& path;  ///< Of a copy of the bytes, since the libraries open files by name.
  Fields& limits;           ///< To admit each array before it is read, and to refuse.
  std::function<void(const StoredArray&)> send;
};

/// Gives the arrays that `read` sends, or throws its Refusal, or one that blames the file if the
/// `library` fails in any other way.
Fields read_in_child(const std::string& bytes, const std::string& file, const std::string& library,
                     const std::function<void(const ChildTask&)>& read);

}  // namespace abut::cli
