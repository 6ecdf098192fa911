// DART's Dantzig solver as a contender.
#include <dart/external/odelcpsolver/lcp.h>

#include "bench/ode_format.hpp"

namespace abut::bench {
namespace {

class DartDantzig final : public Dantzig {
 public:
  DartDantzig() : Dantzig("DART Dantzig") {}

 private:
  [[nodiscard]] int stride(int n) const override { return dPAD(n); }
  void solve_in_place(OdeFormat& p, double* x, double* w) override {
    constexpr bool give_up_early = true;  // As DART does by default; otherwise a failure prints.
    dart::external::ode::dSolveLCP(p.n, p.A.data(), x, p.b.data(), w, 0, p.lo.data(), p.hi.data(),
                                   p.findex.data(), give_up_early);
  }
};

}  // namespace

ContenderPointer dart_dantzig() {
  return std::make_unique<DartDantzig>();
}

}  // namespace abut::bench
