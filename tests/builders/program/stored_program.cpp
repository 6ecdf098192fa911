#include "builders/program/stored_program.hpp"

#include <algorithm>
#include <cstring>
#include <stdexcept>

namespace abut::test {
namespace {

constexpr std::size_t guard = 64;  // Bytes after the buffer, which must stay as they are.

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

template <class S, class ForFloat, class ForDouble>
auto twin(ForFloat* for_float, ForDouble* for_double) {
  return std::get < std::is_same_v<S, float> ? 0 : 1 > (std::pair{for_float, for_double});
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
  bytes = from_c_ ? twin<S>(abut_program_workspace_sizef, abut_program_workspace_size)(&c_program)
                  : detail::workspace_bytes<S>(needs_, shape);
  buffer_ = std::vector<unsigned char>(1 + bytes + guard, 255);
}

template <class S>
void ProgramJob<S>::use_c() {
  const auto given = [](const std::vector<S>& v) { return v.empty() ? nullptr : v.data(); };
  c_program = {data_.variables(),
               data_.equalities.count(),
               data_.inequalities.count(),
               by_rows_ ? ABUT_ROW_MAJOR : ABUT_COLUMN_MAJOR,
               given(H),
               given(c_),
               given(A),
               given(b_),
               given(G),
               given(l_),
               given(h_),
               given(penalties_),
               given(lo_),
               given(hi_)};
  from_c_ = true;
  make_room();
}

template <class S>
ProgramResult<S> ProgramJob<S>::solve_from_c(const Options<S>& options) {
  auto given = twin<S>(abut_default_optionsf, abut_default_options)();
  given.tolerance = options.tolerance;
  given.max_iterations = options.max_iterations;
  given.max_work = options.max_work;
  Observer<S> observer = options.observer;
  if (observer) {
    given.observer_context = &observer;
    given.observer = [](void* context, int iteration, std::int64_t work, S residual, const S* z) {
      (*static_cast<Observer<S>*>(context))({iteration, work, residual, z, 0});
    };
  }
  const auto entry = prepared_ ? twin<S>(abut_solve_preparedf, abut_solve_prepared)
                               : twin<S>(abut_solve_programf, abut_solve_program);
  const auto r = entry(&c_program, x.data(), multipliers.data(), &given, &buffer_[1], bytes);
  const auto span = [this](const void* at, int size) {
    const auto* first = static_cast<const unsigned char*>(at);
    return first == nullptr ? detail::Span{}
                            : detail::Span{static_cast<std::size_t>(first - &buffer_[1]), size};
  };
  outputs_.bound_multipliers = span(r.bound_multipliers, data_.variables());
  outputs_.violations = span(r.violations, data_.inequalities.count());
  outputs_.certificate =
      span(r.certificate, r.status == ABUT_UNBOUNDED ? data_.variables() : data_.constraints());
  return {{Status{r.status}, Fault{r.fault}, r.row, r.residual, r.iterations, r.work},
          r.objective,
          r.cause};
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
  return from_c_ ? Fault{twin<S>(abut_prepare_programf, abut_prepare_program)(&c_program,
                                                                              &buffer_[1], bytes)}
                 : detail::prepare_program(data_, {&buffer_[1], bytes});
}

template <class S>
ProgramResult<S> ProgramJob<S>::solve(const Options<S>& options) {
  if (from_c_) {
    return solve_from_c(options);
  }
  const detail::ProgramCall<S> call{data_,
                                    {x.data(), data_.variables()},
                                    {multipliers.data(), data_.constraints()},
                                    options,
                                    {&buffer_[1], bytes},
                                    outputs_,
                                    method_,
                                    needs_};
  return prepared_ ? detail::solve_prepared(call) : detail::solve_program(call);
}

template <class S>
ProgramOutcome ProgramJob<S>::outcome(const ProgramResult<S>& r) const {
  if (!std::all_of(buffer_.rbegin(), buffer_.rbegin() + guard,
                   [](int byte) { return byte == 255; })) {
    throw std::logic_error("a solve wrote past its buffer");
  }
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
