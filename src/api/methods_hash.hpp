// Which build of the methods this is: the hash of their answers, which every target shares.
// `./dev cross --refresh` rewrites it, and a test holds it to tests/bits/golden.hpp.
#pragma once

namespace abut::detail {

constexpr const char* methods_hash = "0xcad3d8e20be43ff0";

}  // namespace abut::detail
