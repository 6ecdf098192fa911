// The formats of NumPy, MATLAB, Matrix Market and FCLIB. Samples whose library this build lacks are
// left out.
#include <csignal>
#include <filesystem>

#include "cli/read/child_process.hpp"
#include "cli/read/limits.hpp"
#include "cli/reading.hpp"

#ifdef ABUT_HAS_ZLIB
#include <zlib.h>
#endif

namespace abut::cli {
namespace {

using namespace std::string_literals;

const Vector M{2, 1, -1, 2};
const Vector q{-4, -3};

std::vector<std::string> samples_named(const std::string& start) {
  std::string missing = " ";
#ifndef ABUT_HAS_ZLIB
  missing += ".gz .npz ";
#endif
#ifndef ABUT_HAS_MATIO
  missing += ".mat ";
#endif
#ifndef ABUT_HAS_HDF5
  missing += ".hdf5 ";
#endif
  std::vector<std::string> names;
  for (const auto& entry : std::filesystem::directory_iterator(ABUT_SAMPLES)) {
    const std::string name = entry.path().filename().string();
    if (name.rfind(start, 0) == 0 &&
        missing.find(entry.path().extension().string() + " ") == std::string::npos) {
      names.push_back(name);
    }
  }
  return names;
}

std::string npy(const std::string& type, const std::string& shape, const std::string& data) {
  const std::string header =
      "{'descr': " + type + ", 'fortran_order': False, 'shape': (" + shape + "), }\n";
  return "\x93NUMPY\x01\0"s + static_cast<char>(header.size()) + '\0' + header + data;
}

TEST_CASE("M and q give the same numbers in every format, and in any two") {
  REQUIRE(samples_named("M").size() >= 5);
  for (const std::string& name : samples_named("M")) {
    CAPTURE(name);
    CHECK(entries(from_pair(sample(name), "-4\n-3\n")) == M);
  }
  for (const std::string& name : samples_named("q")) {
    CAPTURE(name);
    CHECK(from_pair("2 1\n-1 2\n", sample(name)).q == q);
    CHECK(from_pair(sample("M-coordinate.mtx"), sample(name)).q == q);
  }
  CHECK(from_pair(npy("'|u1'", "", "\xFF"), npy("'|i1'", "1,", "\xFF")).M.values == Vector{255});
  CHECK(from_pair("1", npy("'|i1'", "1L,", "\xFF")).q == Vector{-1});
}

TEST_CASE("an array that cannot be M or q is refused with the cause") {
  const auto refuses = [](const std::string& file, const char* cause) {
    check_refusal([&] { from_pair(file, "1"); }, {"M.txt", cause});
  };
  refuses(npy("'<c16'", "1, 1", std::string(16, '\0')), "complex");
  refuses(npy("'|O'", "1, 1", "pickle"), "never loaded");
  refuses(npy("[('x', '<f8')]", "1, 1", std::string(8, '\0')), "dtype");
  refuses(npy("'|i1'", "1, 1, 1", "\1"), "3 dimensions");
  refuses(npy("'|i1'", "2,", "\1\1"), "must be square");
  refuses(npy("'|i1'", "1, 1", "\1\1"), "more data");
  refuses(npy("'|i1'", "-1, 1", "\1"), "damaged header");
  refuses(npy("'<f8'", "5001, 5001", ""), "limit of 25000000");
  refuses(npy("'<f8'", "4294967296, 4294967296", ""), "limit");
  refuses("BZh91AY&SY", "bzip2");
  refuses(sample("problem.npz"), "comes alone");
  check_refusal([] { from_pair("1", sample("q.npy")); }, {"q has 2 numbers", "M.txt has 1 row"});
  check_file_refusal(sample("M.npy"), {"one array", "then that of q"});
}

TEST_CASE("arrays are read as JSON, Python and MATLAB write them") {
  for (const char* text :
       {"[[2, 1], [-1, 2]]", "[\n [\n  2,\n  1\n ],\n [\n  -1,\n  2\n ]\n]\n", "[2 1; -1 2]",
        "[2,1;-1,2]", "% mass\nM = [2, 1; % left\n  -1, 2];\n", "M = [2 1\n -1 2]",
        "```json\n[[2, 1], [-1, 2]]\n```\n", "np.array([[2., 1.],\n [-1., 2.]])"}) {
    CAPTURE(text);
    CHECK(from_pair(text, "[-4,\n -3]").M.values == M);
    CHECK(from_pair(text, "q = [-4; -3];").q == q);
  }
  // These are tables, with decimal commas.
  CHECK(from_pair("[2,5;1]\n[-1;2]\n", "[-4,5; -3,5]").q == Vector{-4.5, -3.5});
  const auto refuses = [](const char* text, const char* cause) {
    check_refusal([text] { from_pair(text, "1 2"); }, {"M.txt", cause});
  };
  refuses("\n[1 2; 3]", "line 2: row 2 has 1 number");
  refuses("[1 2; 3 4]'", "more follows");
  refuses("[1 2; 3 - 4]", "\"-\" is not a number");
  refuses("[[1, 2], [3,, 4]]", "missing");
  refuses("[[1, 2], [3, 4]", "ends before");
  check_file_refusal(R"({"M": [1 2; 3 4], "q": [1, 2]})", {"[[1, 2], [3, 4]]"});
}

TEST_CASE("Matrix Market's symmetries are unfolded, and its faults named") {
  const auto read = [](const std::string& rest) {
    return entries(from_pair("%%MatrixMarket matrix " + rest, "1 2"));
  };
  CHECK(read("coordinate real symmetric\n% c\n\n2 2 2\n1 1 5\n2 1 3\n") == Vector{5, 3, 3, 0});
  CHECK(read("Coordinate Integer Skew-Symmetric\n2 2 1\n2 1 3") == Vector{0, -3, 3, 0});
  CHECK(read("array real symmetric\n2 2\n1\n2\n3\n") == Vector{1, 2, 2, 3});
  CHECK(read("array real skew-symmetric\n2 2\n4\n") == Vector{0, -4, 4, 0});
  for (const std::string& text : encodings(sample("M-coordinate.mtx"))) {
    CHECK(entries(from_pair(text, "1 2")) == M);
  }
  const auto refuses = [&read](const std::string& rest, const char* cause) {
    check_refusal([&] { read(rest); }, {cause});
  };
  refuses("coordinate pattern general\n2 2 1\n1 1\n", "\"pattern\"");
  refuses("coordinate real general\n2 2 1\n0 1 5\n", "line 3: the row is \"0\"");
  refuses("coordinate real general\n2 2 2\n1 1 5\n", "cut off");
  refuses("coordinate real general\n2 2 1\n1 1 5\n2 2 5\n", "more entries");
  refuses("coordinate real symmetric\n2 2 2\n1 2 5\n2 1 5\n", "both");
  refuses("coordinate real general\n2000000 2000000 1\n", "limit of 1000000");
  refuses("array real general\n6000 6000\n", "limit of 25000000");
}

bool same_numbers(const Problem& a, const Problem& b) {
  return entries(a) == entries(b) && a.q == b.q && a.lo == b.lo && a.h == b.h && a.b == b.b;
}

TEST_CASE("a binary file that is cut off is refused, and a checksum catches a changed byte") {
  for (const std::string& name : samples_named("problem")) {
    const std::string whole = sample(name);
    const Problem sound = from_file(whole)[0];
    const bool has_checksums = name.find("compressed") != std::string::npos || name.back() == 'z';
    // An odd size is never where a variable of a .mat ends, after which more cannot be missed.
    for (std::size_t size = whole.size() - 1; size > 20; size -= 2 * (size / 24 + 1)) {
      CAPTURE(name);
      CAPTURE(size);
      std::string changed = whole;
      changed[size] = static_cast<char>(changed[size] ^ 4);
      for (const std::string& bytes : {whole.substr(0, size), has_checksums ? changed : ""}) {
        try {
          CHECK((same_numbers(from_file(bytes)[0], sound) && bytes.size() == whole.size()));
        } catch (const Refusal& refusal) {
          check_words(refusal.what(), {"p.json: "});
        }
      }
    }
  }
}

TEST_CASE("a library that crashes, or wants too much, gives a refusal") {
  const auto refuses = [](void (*read)(const ChildTask&), const char* cause) {
    check_refusal([read] { read_in_child("", "p.mat", "matio", read); }, {"p.mat", cause});
  };
  refuses([](const ChildTask&) { std::raise(SIGSEGV); }, "damaged: matio failed");
  refuses([](const ChildTask& t) { t.send({"M", "", {2, 2}, {1}, {}, {}}); }, "damaged");
  refuses([](const ChildTask& t) { t.limits.admit("M", {6000, 6000}); }, "limit of 25000000");
  refuses(
      [](const ChildTask& t) {
        for (const char* key : {"H", "A", "G", "P", "M"}) {
          t.limits.admit(key, {5000, 5000});
        }
      },
      "limit of 100000000");
}

#ifdef ABUT_HAS_ZLIB
std::string gzipped(std::string bytes) {
  z_stream stream{};
  deflateInit2(&stream, Z_BEST_SPEED, Z_DEFLATED, MAX_WBITS + 16, 8, Z_DEFAULT_STRATEGY);
  std::string packed(deflateBound(&stream, bytes.size()), '\0');
  stream.next_in = reinterpret_cast<Bytef*>(bytes.data());
  stream.avail_in = static_cast<uInt>(bytes.size());
  stream.next_out = reinterpret_cast<Bytef*>(packed.data());
  stream.avail_out = static_cast<uInt>(packed.size());
  REQUIRE(deflate(&stream, Z_FINISH) == Z_STREAM_END);
  packed.resize(stream.total_out);
  deflateEnd(&stream);
  return packed;
}

TEST_CASE("any file may be gzipped, in pieces too, and the limits hold for what comes out") {
  for (const std::string& name : samples_named("M")) {
    CAPTURE(name);
    CHECK(entries(from_pair(gzipped(sample(name)), "1 2")) == M);
  }
  const std::string line = gzipped(std::string(40'000, ' ') + "{\"M\": [[1]], \"q\": [1]}\n");
  CHECK(from_file(line + line + std::string(9, '\0')).size() == 2);
  check_file_refusal(line + "junk", {"damaged"});
  check_file_refusal(gzipped(line), {"twice"});
  check_file_refusal(gzipped(R"({"name": ")" + std::string(limits::token_bytes + 1, 'a')),
                     {"limit"});
}
#endif

#ifdef ABUT_HAS_HDF5
TEST_CASE("FCLIB's problems are read by rows, by columns and as triplets") {
  const Problem local = from_file(sample("problem-local.hdf5"))[0];
  CHECK((entries(local) == M && local.q == q && local.mu == Vector{3}));
  CHECK(local.guess == Vector{1, 1});
  const Problem global = from_file(sample("problem-global.hdf5"))[0];
  CHECK(dense_copy(global.sparse).values == Vector{1, 0, 2, 1, 0, 0});
  CHECK(dense_copy(global.mass).values == Vector{1, 0, 0, 0, 2, 0, 0, 0, 4});
  CHECK(global.q == q);
  check_file_refusal(sample("problem-v7.3.mat").substr(512), {"HDF5"});
}
#endif

}  // namespace
}  // namespace abut::cli
