#include "support/generators.hpp"

#include <cmath>

namespace abut::test {
namespace {

void add_outer_product(Problem& p, const Vector& column) {
  for (int j = 0; j < p.n; ++j) {
    for (int i = 0; i < p.n; ++i) {
      p(i, j) += column[i] * column[j];
    }
  }
}

Vector random_vector(Random& random, int n) {
  Vector values(n);
  for (double& value : values) {
    value = random.uniform();
  }
  return values;
}

void fill_matrix(Problem& p, Random& random, Matrix matrix) {
  const bool definite = matrix == Matrix::Definite || matrix == Matrix::Monotone;
  const int rank = definite ? p.n : matrix == Matrix::Singular ? (p.n + 1) / 2 : 0;
  for (int k = 0; k < rank; ++k) {
    add_outer_product(p, random_vector(random, p.n));
  }
  for (int j = 0; j < p.n; ++j) {
    p(j, j) += definite ? 0.1 : 0;
    for (int i = 0; i < p.n; ++i) {
      if (matrix == Matrix::Nonmonotone) {
        p(i, j) = random.uniform();
      } else if (i < j && (matrix == Matrix::Monotone || matrix == Matrix::Skew)) {
        const double skew = random.uniform();
        p(i, j) += skew;
        p(j, i) -= skew;
      }
    }
  }
}

void fill_bounds(Problem& p, Random& random) {
  for (int i = 0; i < p.n; ++i) {
    const double low = random.uniform(-2.0, 1.0);
    const double width = random.one_in(8) ? 0 : random.uniform(0.1, 3.0);
    p.lo.push_back(random.one_in(3) ? -inf : low);
    p.hi.push_back(random.one_in(3) ? inf : low + width);
  }
}

}  // namespace

Problem planted(Random& random, int n, Matrix matrix, Bounds bounds, bool degenerate) {
  Problem p(n);
  fill_matrix(p, random, matrix);
  if (bounds == Bounds::Mixed) {
    fill_bounds(p, random);
  }
  p.z0 = Vector(n);
  for (int i = 0; i < n; ++i) {
    const double lo = p.lower(i);
    const double hi = p.upper(i);
    const double push = degenerate && random.one_in(2) ? 0 : random.uniform(0.1, 2.0);
    if (lo > -inf && random.one_in(2)) {
      p.z0[i] = lo;
      p.q[i] = push;
    } else if (hi < inf && random.one_in(2)) {
      p.z0[i] = hi;
      p.q[i] = -push;
    } else {
      const double from = lo > -inf ? lo : std::fmin(hi, 1) - 2;
      p.z0[i] = from + (hi < inf ? hi - from : 2) * random.uniform(0.1, 0.9);
    }
  }
  for (int j = 0; j < n; ++j) {
    for (int i = 0; i < n; ++i) {
      p.q[i] -= p(i, j) * p.z0[j];
    }
  }
  return p;
}

Problem infeasible(Random& random, int n) {
  Problem p(n);
  const int first = random.integer(0, n - 2);
  const int second = random.integer(first + 1, n - 1);
  for (int k = random.integer(1, n); k > 0; --k) {
    Vector column = random_vector(random, n);
    column[second] = -column[first];
    add_outer_product(p, column);
  }
  p.q = random_vector(random, n);
  p.q[second] = -p.q[first] - random.uniform(0.1, 1.0);
  p.expect = "infeasible";
  return p;
}

Problem with_perturbed_guess(Problem problem, Random& random, double share) {
  for (double& value : problem.z0) {
    value *= 1 + share * random.uniform();
  }
  return problem;
}

Problem in_other_units(Problem problem, double matrix, double vector) {
  for (double& entry : problem.M) {
    entry *= matrix;
  }
  for (int i = 0; i < problem.n; ++i) {
    problem.q[i] *= vector;
    const bool coefficient = !problem.findex.empty() && problem.findex[i] >= 0;
    for (Vector* values : {&problem.lo, &problem.hi, &problem.z0}) {
      if (!values->empty() && (!coefficient || values == &problem.z0)) {
        (*values)[i] *= vector / matrix;
      }
    }
  }
  return problem;
}

Problem with_uneven_rows(Problem problem, Random& random, double spread) {
  for (int i = 0; i < problem.n; ++i) {
    const double factor = std::pow(spread, random.uniform());
    problem.q[i] *= factor;
    for (int j = 0; j < problem.n; ++j) {
      problem(i, j) *= factor;
    }
  }
  return problem;
}

Problem with_repeated_rows(const Problem& problem, Random& random, int count) {
  Problem p = problem;
  p.n += count;
  p.M = Vector(p.n * p.n);
  Array<int> source(p.n);
  for (int i = 0; i < p.n; ++i) {
    source[i] = i < problem.n ? i : random.integer(0, problem.n - 1);
  }
  for (int j = 0; j < p.n; ++j) {
    for (int i = 0; i < p.n; ++i) {
      p(i, j) = problem(source[i], source[j]);
    }
    for (Vector* values : {&p.q, &p.lo, &p.hi, &p.z0}) {
      if (j >= problem.n && !values->empty()) {
        values->push_back(values == &p.z0 ? 0 : (*values)[source[j]]);
      }
    }
    if (j >= problem.n && !p.findex.empty()) {
      p.findex.push_back(p.findex[source[j]]);
    }
  }
  return p;
}

}  // namespace abut::test
