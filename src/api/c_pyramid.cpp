// The C entry points of the friction pyramids.
#include "abut/contact/detail/friction.hpp"
#include "abut/contact/pyramid.h"

namespace abut::detail {
namespace {

/// Calls use(pyramids, cone) if the arguments pass the checks.
template <class S, class Problem, class Use>
Refusal with_pyramids(const Problem* contact, abut_pyramid pyramid, Use use) {
  if (contact == nullptr) {
    return {Fault::NullPointer};
  }
  if (contact->lo != nullptr || contact->hi != nullptr || contact->findex != nullptr ||
      contact->value != nullptr || (contact->mu == nullptr && contact->n > 0)) {
    return {Fault::UnsupportedProblem};
  }
  if (contact->layout != ABUT_COLUMN_MAJOR && contact->layout != ABUT_ROW_MAJOR) {
    return {Fault::BadLayout};
  }
  const int n = contact->n;
  const bool by_rows = contact->layout == ABUT_ROW_MAJOR;
  ProblemData<S> cone;
  cone.n = n;
  cone.M = {contact->M, n, n, by_rows ? n : 1, by_rows ? 1 : n};
  cone.q = {contact->q, n};
  cone.mu = {contact->mu, contact->contacts};
  const Friction friction{pyramid.model == ABUT_STEWART_TRINKLE ? FrictionKind::StewartTrinkle
                          : pyramid.model == ABUT_ANITESCU      ? FrictionKind::Anitescu
                                                                : FrictionKind::None,
                          pyramid.edges};
  const Refusal refusal = Pyramids<S>::check(friction, cone);
  return refusal ? refusal : use(Pyramids<S>::of(friction, cone), cone);
}

template <class S, class Problem>
int count_rows(const Problem* contact, abut_pyramid pyramid) {
  int rows = 0;
  with_pyramids<S>(contact, pyramid, [&](const Pyramids<S>& pyramids, const ProblemData<S>&) {
    rows = pyramids.rows();
    return Refusal{};
  });
  return rows;
}

template <class S, class Problem>
abut_fault build(const Problem* contact, abut_pyramid pyramid, S* M, S* q, int max_rows,
                 Problem* lcp, int* row) {
  const auto fill_in = [&](const Pyramids<S>& pyramids, const ProblemData<S>& cone) {
    if (lcp == nullptr || (cone.n > 0 && (M == nullptr || q == nullptr))) {
      return Refusal{Fault::NullPointer};
    }
    const Refusal refusal = pyramids.build(cone, max_rows, M, q);
    if (!refusal) {
      *lcp = {};
      lcp->n = pyramids.rows();
      lcp->M = M;
      lcp->layout = ABUT_COLUMN_MAJOR;
      lcp->q = q;
    }
    return refusal;
  };
  const Refusal refusal = with_pyramids<S>(contact, pyramid, fill_in);
  if (row != nullptr) {
    *row = refusal.row;
  }
  return static_cast<abut_fault>(refusal.fault);
}

enum class Towards { Unknowns, Impulses };

template <class S, class Problem>
abut_fault convert(const Problem* contact, abut_pyramid pyramid, Towards towards, const S* from,
                   S* to) {
  const auto write = [&](const Pyramids<S>& pyramids, const ProblemData<S>& cone) {
    if (cone.n > 0 && (from == nullptr || to == nullptr)) {
      return Refusal{Fault::NullPointer};
    }
    if (towards == Towards::Unknowns) {
      pyramids.guess({from, cone.n}, to);
    } else {
      pyramids.impulses(from, {to, cone.n});
    }
    return Refusal{};
  };
  return static_cast<abut_fault>(with_pyramids<S>(contact, pyramid, write).fault);
}

}  // namespace
}  // namespace abut::detail

using abut::detail::Towards;

int abut_pyramid_rows(const abut_problem* contact, abut_pyramid pyramid) {
  return abut::detail::count_rows<double>(contact, pyramid);
}
int abut_pyramid_rowsf(const abut_problemf* contact, abut_pyramid pyramid) {
  return abut::detail::count_rows<float>(contact, pyramid);
}

abut_fault abut_pyramid_build(const abut_problem* contact, abut_pyramid pyramid, double* M,
                              double* q, int max_rows, abut_problem* lcp, int* row) {
  return abut::detail::build(contact, pyramid, M, q, max_rows, lcp, row);
}
abut_fault abut_pyramid_buildf(const abut_problemf* contact, abut_pyramid pyramid, float* M,
                               float* q, int max_rows, abut_problemf* lcp, int* row) {
  return abut::detail::build(contact, pyramid, M, q, max_rows, lcp, row);
}

abut_fault abut_pyramid_guess(const abut_problem* contact, abut_pyramid pyramid,
                              const double* impulses, double* z) {
  return abut::detail::convert(contact, pyramid, Towards::Unknowns, impulses, z);
}
abut_fault abut_pyramid_guessf(const abut_problemf* contact, abut_pyramid pyramid,
                               const float* impulses, float* z) {
  return abut::detail::convert(contact, pyramid, Towards::Unknowns, impulses, z);
}

abut_fault abut_pyramid_impulses(const abut_problem* contact, abut_pyramid pyramid, const double* z,
                                 double* impulses) {
  return abut::detail::convert(contact, pyramid, Towards::Impulses, z, impulses);
}
abut_fault abut_pyramid_impulsesf(const abut_problemf* contact, abut_pyramid pyramid,
                                  const float* z, float* impulses) {
  return abut::detail::convert(contact, pyramid, Towards::Impulses, z, impulses);
}
