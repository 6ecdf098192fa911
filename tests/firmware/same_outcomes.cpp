// Compares the outcomes that round_trip.cpp printed with the lines of `abut solve --json`:
//   same_outcomes EXPECTED REPLAYED
#include <cmath>
#include <cstring>
#include <fstream>
#include <iostream>
#include <nlohmann/json.hpp>

namespace {

using nlohmann::json;

template <class S, class Bits>
bool same_bits(const json& expected, const json& z) {
  if (expected.size() != z.size()) {
    return false;
  }
  for (std::size_t i = 0; i < z.size(); ++i) {
    const auto bits = expected[i].get<Bits>();
    S value = 0;
    std::memcpy(&value, &bits, sizeof value);
    if (!std::isfinite(value)) {  // Only an untouched guess, which JSON has no number for.
      if (z[i].is_number()) {
        return false;
      }
      continue;
    }
    const auto replayed = z[i].get<S>();
    if (replayed != value || std::signbit(replayed) != std::signbit(value)) {
      return false;
    }
  }
  return true;
}

bool same(const json& expected, const json& replayed) {
  for (const char* key : {"status", "iterations", "work"}) {
    if (expected.at(key) != replayed.at(key)) {
      return false;
    }
  }
  // Of a program: x, and then the multipliers of its equalities and inequalities.
  json z = replayed.value("z", json::array());
  for (const char* key : {"x", "equality_multipliers", "inequality_multipliers"}) {
    for (const json& entry : replayed.value(key, json::array())) {
      z.push_back(entry);
    }
  }
  return expected.contains("float_bits")
             ? same_bits<float, std::int32_t>(expected["float_bits"], z)
             : same_bits<double, std::int64_t>(expected["double_bits"], z);
}

}  // namespace

int main(int argc, char** argv) {
  if (argc != 3) {
    std::cerr << "usage: same_outcomes EXPECTED REPLAYED\n";
    return 2;
  }
  std::ifstream expected(argv[1]);
  std::ifstream replayed(argv[2]);
  int count = 0;
  for (std::string ours, theirs; std::getline(expected, ours);) {
    ++count;
    if (!std::getline(replayed, theirs) || !same(json::parse(ours), json::parse(theirs))) {
      std::cout << "FAILED: problem " << count << " replays differently:\n"
                << ours << '\n'
                << theirs << '\n';
      return 1;
    }
  }
  std::cout << count << " logged problems replay to the same bits\n";
  return count > 0 ? 0 : 1;
}
