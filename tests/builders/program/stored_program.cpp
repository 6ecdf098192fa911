#include "builders/program/stored_program.hpp"

#include <cstring>

namespace abut::test {
namespace {

template <class S>
detail::Strided<const S> store(const Numbers& from, std::vector<S>& to) {
  to.resize(from.size());
  for (std::size_t i = 0; i < from.size(); ++i) {
    to[i] = static_cast<S>(from[i]);
  }
  return {to.data(), to.empty() ? detail::absent : static_cast<int>(to.size())};
}

template <class S>
detail::MatrixData<S> store(const Numbers& from, std::size_t rows, std::size_t cols, bool by_rows,
                            std::vector<S>& to) {
  to.resize(from.size());
  for (std::size_t k = 0; k < from.size(); ++k) {
    to[by_rows ? k : k / cols + k % cols * rows] = static_cast<S>(from[k]);
  }
  const auto height = static_cast<int>(rows);
  const auto width = static_cast<int>(cols);
  return {to.data(), height, width, by_rows ? width : 1, by_rows ? 1 : height};
}

}  // namespace

StoredProgram StoredProgram::rounded() const {
  StoredProgram p = *this;
  for (Numbers* numbers : {&p.H, &p.c, &p.A, &p.b, &p.G, &p.l, &p.h, &p.penalties, &p.lo, &p.hi,
                           &p.x0, &p.multipliers0}) {
    for (double& number : *numbers) {
      number = static_cast<double>(static_cast<float>(number));
    }
  }
  return p;
}

template <class S>
ProgramJob<S>::ProgramJob(const StoredProgram& program, bool by_rows, detail::LcpMethod<S> method,
                          detail::Needs needs)
    : method_(method), needs_(needs), by_rows_(by_rows) {
  load_matrices(program);
  load(program);
  make_room();
}

template <class S>
void ProgramJob<S>::load_matrices(const StoredProgram& program) {
  const std::size_t n = program.c.size();
  data_.quadratic = !program.H.empty();
  data_.H = store(program.H, data_.quadratic ? n : 0, n, by_rows_, H);
  data_.equalities.matrix = store(program.A, program.b.size(), n, by_rows_, A);
  data_.inequalities.matrix = store(program.G, program.h.size(), n, by_rows_, G);
}

template <class S>
void ProgramJob<S>::make_room() {
  const detail::Shape shape{detail::Form::Dense, data_.rows(), data_.rows()};
  buffer_ = std::vector<unsigned char>(detail::workspace_bytes<S>(needs_, shape) + 1, 255);
}

template <class S>
void ProgramJob<S>::load(const StoredProgram& program) {
  data_.c = {store(program.c, c_).data, program.variables()};
  data_.equalities.limits = store(program.b, b_);
  data_.inequalities.limits = store(program.h, h_);
  data_.l = store(program.l, l_);
  data_.penalties = store(program.penalties, penalties_);
  data_.lo = store(program.lo, lo_);
  data_.hi = store(program.hi, hi_);
  store(program.x0, x);
  store(program.multipliers0, multipliers);
  x.resize(program.c.size());
  multipliers.resize(program.b.size() + program.h.size());
}

template <class S>
Fault ProgramJob<S>::prepare() {
  prepared_ = true;
  needs_ = detail::PreparedMethod::needs;
  make_room();
  return detail::prepare_program(data_, {buffer_.data() + 1, buffer_.size() - 1});
}

template <class S>
ProgramResult<S> ProgramJob<S>::solve(const Options<S>& options) {
  const detail::ProgramCall<S> call{data_,
                                    {x.data(), data_.variables()},
                                    {multipliers.data(), data_.constraints()},
                                    options,
                                    {buffer_.data() + 1, buffer_.size() - 1},
                                    outputs_,
                                    method_,
                                    needs_};
  return prepared_ ? detail::solve_prepared(call) : detail::solve_program(call);
}

template <class S>
ProgramOutcome ProgramJob<S>::outcome(const ProgramResult<S>& r) const {
  const auto output = [this](detail::Span span) {
    Numbers numbers;
    for (std::size_t i = 0; i < static_cast<std::size_t>(span.size); ++i) {
      S number = 0;
      std::memcpy(&number, buffer_.data() + 1 + span.offset + i * sizeof(S), sizeof(S));
      numbers.push_back(static_cast<double>(number));
    }
    return numbers;
  };
  return {{{r.status, r.fault, r.row, static_cast<double>(r.residual), r.iterations, r.work},
           static_cast<double>(r.objective),
           r.cause},
          Numbers(x.begin(), x.end()),
          Numbers(multipliers.begin(), multipliers.end()),
          output(outputs_.bound_multipliers),
          output(outputs_.violations),
          output(outputs_.certificate)};
}

template class ProgramJob<float>;
template class ProgramJob<double>;

}  // namespace abut::test
