// abut._core, which abut/_core.pyi describes. Tuples go in and out, since they cost the least.
#include "python/problems.hpp"
#include "python/programs.hpp"

namespace abut::python {
namespace {

/// In the order of detail::Datum.
constexpr std::array<const char*, detail::datum_count> datum_names{
    "M", "q", "lo", "hi", "mu", "J", "mass", "compliance",
    "H", "c", "A",  "b",  "G",  "l", "h",    "penalties"};

template <class S, class... More>
py::tuple report(const Stack<S>& stack, const More&... more) {
  return py::make_tuple(stack.statuses(), stack.each(&Outcome<S>::residual),
                        stack.each(&Outcome<S>::iterations), stack.each(&Outcome<S>::work),
                        stack.certificates(), more...);
}

template <class S>
py::tuple solve_problems(const ProblemArguments& given, const Settings<S>& settings,
                         py::handle z0) {
  Shapes shapes;
  const Problems<S> problems(given, shapes);
  const Stacked<S> guess = shapes.vector_or_number<S>({"z0", z0}, problems.n);
  const Stacked<S> z = shapes.make(problems.n, guess);
  const Stacked<S> w = shapes.make<S>(problems.n);
  const Stack<S> stack(shapes, problems.n, settings.threads, [&](std::ptrdiff_t k, Buffer& buffer) {
    return problems.solve(k, settings, z.output(k), w.first(k), buffer);
  });
  return report(stack, z.owner, w.owner);
}

template <class S>
py::tuple solve_programs(const ProgramArguments& given, const Settings<S>& settings, py::handle x0,
                         py::handle multipliers0) {
  Shapes shapes;
  const Programs<S> programs(given, shapes);
  const int n = programs.n;
  const int m = programs.rows() - n;
  const Stacked<S> x = shapes.vector_or_number<S>({"x0", x0}, n);
  const Stacked<S> multipliers = shapes.vector<S>({"multipliers0", multipliers0}, m);
  const ProgramVectors<S> out{shapes.make(n, x), shapes.make(m, multipliers), shapes.make<S>(n),
                              shapes.make<S>(programs.inequalities)};
  const Stack<S> stack(shapes, n + m, settings.threads, [&](std::ptrdiff_t k, Buffer& buffer) {
    return programs.solve(k, settings, out, multipliers.given(), buffer);
  });
  return report(stack, stack.each(&Outcome<S>::objective), out.x.owner, out.multipliers.owner,
                out.bound_multipliers.owner, out.violations.owner);
}

/// What a derivative reads or writes. Those that it writes are made by the package, of type S.
struct Arrays {
  py::handle z, multipliers, dz;
  const py::dict& data;
  bool reverse;
};

template <template <class> class Subjects, class S, class Arguments>
py::tuple differentiate_all(const Arguments& given, const Settings<S>& settings,
                            const Arrays& arrays) {
  Shapes shapes;
  const Subjects<S> subjects(given, shapes);
  const Stacked<S> z = shapes.vector<S>({"the solution", arrays.z}, subjects.n);
  const Stacked<S> multipliers =
      shapes.vector<S>({"multipliers", arrays.multipliers}, subjects.rows() - subjects.n);
  const Stacked<S> dz = shapes.vector<S>({"the loss's gradient", arrays.dz}, subjects.n);
  std::array<Stacked<S>, detail::datum_count> data;
  for (std::size_t d = 0; d < data.size(); ++d) {
    if (arrays.data.contains(datum_names[d])) {
      const Argument datum(datum_names[d], py::object(arrays.data[datum_names[d]]));
      data[d] =
          shapes.matrix<S>(datum, datum.array().shape(datum.array().ndim() - 2), datum.width());
    }
  }
  const Options<S> options{settings.options.tolerance, 0, Options<S>().max_work, {}};
  const Stack<S> stack(shapes, subjects.rows(), settings.threads,
                       [&](std::ptrdiff_t k, Buffer& buffer) {
                         detail::Grids<S> grids;
                         for (std::size_t d = 0; d < data.size(); ++d) {
                           if (data[d].given()) {
                             grids.set(static_cast<detail::Datum>(d), data[d].grid(k));
                           }
                         }
                         return Outcome<S>{subjects.differentiate(
                             k, {arrays.reverse, z.vector(k), dz.output(k), grids, options, {}},
                             multipliers.vector(k), buffer)};
                       });
  const auto misfit = [&](const Outcome<S>& outcome) {
    return outcome.residual / options.tolerance;
  };
  return py::make_tuple(stack.statuses(), stack.each(&Outcome<S>::ties),
                        stack.each(&Outcome<S>::redundant), stack.each(misfit));
}

/// Returns use(arguments, settings), in the precision that the data ask for.
template <class Arguments, class Use>
py::tuple in_precision(const py::tuple& data, const py::tuple& settings, Use use) {
  const Arguments given(data);
  return given.single() ? use(given, Settings<float>(settings))
                        : use(given, Settings<double>(settings));
}

py::tuple solve(const py::tuple& data, const py::tuple& settings, py::handle z0) {
  return in_precision<ProblemArguments>(data, settings, [&](const auto& given, const auto& chosen) {
    return solve_problems(given, chosen, z0);
  });
}

py::tuple solve_qp(const py::tuple& data, const py::tuple& settings, py::handle x0,
                   py::handle multipliers0) {
  return in_precision<ProgramArguments>(data, settings, [&](const auto& given, const auto& chosen) {
    return solve_programs(given, chosen, x0, multipliers0);
  });
}

template <class Arguments, template <class> class Subjects>
py::tuple differentiate(const py::tuple& data, const py::tuple& settings, py::handle z,
                        py::handle multipliers, py::handle dz, const py::dict& of_data,
                        bool reverse) {
  return in_precision<Arguments>(data, settings, [&](const auto& given, const auto& chosen) {
    return differentiate_all<Subjects>(given, chosen, {z, multipliers, dz, of_data, reverse});
  });
}

}  // namespace

// NOLINTNEXTLINE(readability-identifier-naming): Python fixes the entry point's name
PYBIND11_MODULE(_core, module) {
  module.attr("version") = ABUT_PYTHON_VERSION;
  module.def("solve", solve);
  module.def("solve_qp", solve_qp);
  module.def("differentiate", differentiate<ProblemArguments, Problems>);
  module.def("differentiate_qp", differentiate<ProgramArguments, Programs>);
}

}  // namespace abut::python
