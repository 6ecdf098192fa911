#include "derivatives/differentiable.hpp"

namespace abut::test {
namespace {

using detail::Form;

template <class S>
Array<S> converted(const std::vector<double>& values, std::size_t size) {
  Array<S> result(static_cast<int>(size));
  for (std::size_t i = 0; i < values.size(); ++i) {
    result.at(i) = static_cast<S>(values[i]);
  }
  return result;
}

std::vector<double> by_columns(const Numbers& by_rows, std::size_t cols) {
  std::vector<double> result(by_rows.size());
  for (std::size_t k = 0; k < by_rows.size(); ++k) {
    result[k / cols + k % cols * (by_rows.size() / cols)] = by_rows[k];
  }
  return result;
}

detail::Workspace room(std::vector<unsigned char>& buffer, std::size_t bytes = 0) {
  if (buffer.empty() || bytes > 0) {
    buffer = std::vector<unsigned char>(bytes + 1, 255);
  }
  return {buffer.data() + 1, buffer.size() - 1};
}

/// Grows the buffer until the pattern is known, and then gives it the size that was asked for.
template <class Call>
auto with_least_room(std::vector<unsigned char>& buffer, Call call) {
  const bool first = buffer.empty();
  auto result = call(room(buffer));
  while (result.fault == Fault::WorkspaceTooSmall) {
    result = call(room(buffer, std::min(4 * buffer.size() + 4096, result.required_bytes)));
  }
  if (first && result.required_bytes > 0) {
    room(buffer, result.required_bytes);
  }
  return result;
}

}  // namespace

template <class S>
void Differentiable<S>::keep(Datum datum, const std::vector<double>& values, int cols) {
  if (!values.empty()) {
    data[datum] = {converted<S>(values, values.size()), cols};
  }
}

template <class S>
detail::Strided<const S> Differentiable<S>::vector(Datum datum) {
  if (data.count(datum) == 0) {
    return {};
  }
  return {data[datum].values.data(), data[datum].values.count()};
}

template <class S>
detail::MatrixData<S> Differentiable<S>::matrix(Datum datum) {
  if (data.count(datum) == 0) {
    return {};
  }
  const int rows = data[datum].values.count() / data[datum].cols;
  return {data[datum].values.data(), rows, data[datum].cols, 1, rows};
}

template <class S>
detail::SparseData<S> Differentiable<S>::sparse(Datum datum, const Compressed& pattern) {
  keep(datum, pattern.values);
  return {vector(datum).data,
          pattern.starts.data(),
          pattern.indices.data(),
          nullptr,
          pattern.rows,
          pattern.cols,
          true};
}

template <class S>
Differentiable<S>::Differentiable(const Problem& problem)
    : z(converted<S>(problem.z0, problem.q.size())),
      source(problem),
      kind_(problem.entries.given() ? Kind::Sparse : Kind::Dense) {
  keep(Datum::q, source.q);
  keep(Datum::lo, source.lo);
  keep(Datum::hi, source.hi);
  keep(Datum::mu, source.mu);
  if (source.J.given()) {
    keep(Datum::compliance, source.compliance);
    sparse_ = {sparse(Datum::J, source.J), sparse(Datum::mass, source.mass),
               vector(Datum::compliance), true};
  } else if (kind_ == Kind::Sparse) {
    sparse_.M = sparse(Datum::M, source.entries);
  } else {
    keep(Datum::M, source.M, source.n);
    problem_.M = matrix(Datum::M);
    const detail::Shape shape = {Form::Dense, source.n, source.n};
    room(solver_buffer_, detail::workspace_bytes<S>(detail::DefaultMethod::needs, shape));
    room(buffer_, detail::workspace_bytes<S>(detail::DerivativeRoom::dense, shape));
  }
  problem_.n = source.n;
  problem_.q = vector(Datum::q);
  problem_.lo = vector(Datum::lo);
  problem_.hi = vector(Datum::hi);
  problem_.mu = vector(Datum::mu);
  problem_.findex = {source.findex.data(), source.findex.empty() ? detail::absent : source.n};
}

template <class S>
Differentiable<S>::Differentiable(const StoredProgram& program)
    : z(converted<S>(program.x0, program.c.size())),
      multipliers(converted<S>(program.multipliers0, program.b.size() + program.h.size())),
      kind_(Kind::Program) {
  for (const auto& [datum, values] :
       {std::pair{Datum::H, &program.H}, {Datum::A, &program.A}, {Datum::G, &program.G}}) {
    keep(datum, by_columns(*values, program.c.size()), program.variables());
  }
  keep(Datum::c, program.c);
  keep(Datum::b, program.b);
  keep(Datum::l, program.l);
  keep(Datum::h, program.h);
  keep(Datum::lo, program.lo);
  keep(Datum::hi, program.hi);
  keep(Datum::penalties, program.penalties);
  program_ = {!program.H.empty(),
              matrix(Datum::H),
              vector(Datum::c),
              {matrix(Datum::A), vector(Datum::b)},
              {matrix(Datum::G), vector(Datum::h)},
              vector(Datum::lo),
              vector(Datum::hi),
              vector(Datum::l),
              vector(Datum::penalties)};
  const detail::Shape shape{Form::Dense, program_.rows(), program_.rows()};
  room(solver_buffer_,
       detail::workspace_bytes<S>(detail::ProgramMethod<detail::DefaultMethod>::needs, shape));
  room(buffer_, detail::workspace_bytes<S>(detail::DerivativeRoom::needs, shape));
}

template <class S>
Result<S> Differentiable<S>::solve(const Options<S>& options) {
  using Method = detail::DefaultMethod;
  const detail::Strided<S> unknowns{z.data(), z.count()};
  if (kind_ == Kind::Program) {
    detail::ProgramOutputs outputs;
    return detail::solve_program<S>({program_,
                                     unknowns,
                                     {multipliers.data(), multipliers.count()},
                                     options,
                                     room(solver_buffer_),
                                     outputs,
                                     nullptr,
                                     detail::ProgramMethod<Method>::needs});
  }
  detail::SparseOutputs outputs;
  if (kind_ == Kind::Sparse) {
    return with_least_room(solver_buffer_, [&](detail::Workspace workspace) {
      return detail::solve_sparse<S>({sparse_, problem_, unknowns, options, workspace, outputs});
    });
  }
  const detail::Call<S> call{problem_, unknowns, options, room(solver_buffer_), outputs};
  return problem_.mu.given()       ? Method::solve<Form::Coulomb>(call)
         : problem_.findex.given() ? Method::solve<Form::FrictionIndex>(call)
                                   : Method::solve<Form::Dense>(call);
}

template <class S>
DerivativeResult<S> Differentiable<S>::differentiate(bool reverse, const detail::Grids<S>& arrays,
                                                     Array<S>& dz, const Options<S>& options) {
  detail::Request<S> request{
      reverse, {z.data(), z.count()}, {dz.data(), dz.count()}, arrays, options, {}};
  if (kind_ == Kind::Sparse) {
    return with_least_room(buffer_, [&](detail::Workspace workspace) {
      request.workspace = workspace;
      return detail::differentiate_sparse(sparse_, problem_, request);
    });
  }
  request.workspace = room(buffer_);
  if (kind_ == Kind::Program) {
    return detail::differentiate_program<S>(program_, {multipliers.data(), multipliers.count()},
                                            request);
  }
  return problem_.mu.given() ? detail::differentiate_dense<Form::Coulomb>(problem_, request)
         : problem_.findex.given()
             ? detail::differentiate_dense<Form::FrictionIndex>(problem_, request)
             : detail::differentiate_dense<Form::Dense>(problem_, request);
}

template <class S>
detail::Grids<S> Differentiable<S>::grids(Data<S>& arrays) {
  detail::Grids<S> result;
  for (auto& [datum, block] : arrays) {
    const int rows = block.values.count() / block.cols;
    result.set(datum, {block.values.data(), rows, block.cols, 1, rows});
  }
  return result;
}

template class Differentiable<float>;
template class Differentiable<double>;

}  // namespace abut::test
