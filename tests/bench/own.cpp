// abut's methods as contenders, called as a user calls them.
#include "abut/abut.hpp"
#include "bench/contender.hpp"

namespace abut::bench {
namespace {

using ConstVector = Eigen::Map<const Eigen::VectorXd>;

template <class Method>
class Own final : public Contender {
 public:
  Own(const std::string& method, Start start)
      : Contender(method + (start == Start::Warm ? ", warm" : ", cold")), start_(start) {}

  void load(const Problem& problem) override {
    problem_ = problem;
    z_ = guess(problem, start_);
    buffer_.resize(std::max(buffer_.size(), Method::workspace_size(problem.n)));
    solver_ = Method(buffer_.data(), buffer_.size());
  }

  void solve() override {
    const Problem& p = problem_;
    const Eigen::Map<const Eigen::MatrixXd> M(p.M.data(), p.n, p.n);
    const ConstVector q(p.q.data(), p.n);
    const ConstVector lo(p.lo.data(), p.lo.count());
    const ConstVector hi(p.hi.data(), p.hi.count());
    if constexpr (std::is_same_v<Method, Solver<double>>) {
      if (!p.mu.empty()) {
        return run(CoulombContact(M, q, ConstVector(p.mu.data(), p.mu.count())));
      }
      if (!p.findex.empty()) {
        return run(BoxedLcp(M, q, lo, hi, Eigen::Map<const Eigen::VectorXi>(p.findex.data(), p.n)));
      }
    }
    return p.lo.empty() && p.hi.empty() ? run(Lcp(M, q)) : run(BoxedLcp(M, q, lo, hi));
  }

  [[nodiscard]] Vector answer() const override { return z_; }

 private:
  template <class View>
  void run(const View& view) {
    // The race recomputes the residual, and so needs no status.
    static_cast<void>(solver_.solve(view, Eigen::Map<Eigen::VectorXd>(z_.data(), z_.count())));
  }

  Start start_;
  Problem problem_;
  Vector z_;
  std::vector<unsigned char> buffer_;
  Method solver_;
};

}  // namespace

ContenderPointer own(abut_method method, Start start) {
  switch (method) {
    case ABUT_LEMKE:
      return std::make_unique<Own<Lemke<double>>>("Lemke", start);
    case ABUT_FULL_NEWTON:
      return std::make_unique<Own<FullNewton<double>>>("FullNewton", start);
    case ABUT_PGIP:
      return std::make_unique<Own<Pgip<double>>>("Pgip", start);
    case ABUT_HOMOGENEOUS:
      return std::make_unique<Own<Homogeneous<double>>>("Homogeneous", start);
    case ABUT_SEMISMOOTH_NEWTON:
      return std::make_unique<Own<SemismoothNewton<double>>>("SemismoothNewton", start);
    case ABUT_QPCOMP:
      return std::make_unique<Own<Qpcomp<double>>>("Qpcomp", start);
    default:
      return std::make_unique<Own<Solver<double>>>("Solver", start);
  }
}

}  // namespace abut::bench
