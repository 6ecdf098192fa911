// The method, the options and the threads of a call.
#pragma once

#include <string_view>

#include "abut/detail/log_entry.hpp"
#include "api/c_problem.hpp"
#include "python/arguments.hpp"

namespace abut::python {

template <class S>
struct Settings {
  explicit Settings(const py::tuple& given) : method(method_named(item(given, 0))) {
    if (const py::handle tolerance = item(given, 1); !tolerance.is_none()) {
      options.tolerance = static_cast<S>(number("tolerance", tolerance));
    }
    read_count("max_iterations", item(given, 2), options.max_iterations);
    read_count("max_work", item(given, 3), options.max_work);
    if (read_count("threads", item(given, 4), threads) && threads < 1) {
      throw py::value_error("threads must be at least 1");
    }
  }

  abut_method method;
  Options<S> options;
  int threads = 0;  ///< As many as pay.

 private:
  static abut_method method_named(py::handle given) {
    const auto wanted = py::isinstance<py::str>(given) ? given.cast<std::string_view>() : "";
    std::string known;
    for (abut_method method = ABUT_DEFAULT; method <= ABUT_QPCOMP; ++method) {
      const char* name = detail::with_method(method, "", [](auto m) { return name_of(m); });
      if (wanted == name) {
        return method;
      }
      known.append(known.empty() ? "" : ", ").append(name);
    }
    throw py::value_error("method is " + std::string(py::repr(given)) + ", not one of " + known);
  }

  static double number(const char* name, py::handle given) {
    const double value = PyFloat_AsDouble(given.ptr());
    if (value == -1 && PyErr_Occurred() != nullptr) {
      PyErr_Clear();
      throw py::value_error(std::string(name) + " must be a number");
    }
    return value;
  }

  /// Takes 1e6 and infinity too. False for None.
  template <class T>
  static bool read_count(const char* name, py::handle given, T& to) {
    if (given.is_none()) {
      return false;
    }
    const double value = number(name, given);
    if (value != std::floor(value)) {
      throw py::value_error(std::string(name) + " must be a whole number");
    }
    to = clamped<T>(value);
    return true;
  }
};

}  // namespace abut::python
