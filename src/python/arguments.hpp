// From Python's objects to views that the library takes. An array of the right type is not copied.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <forward_list>
#include <initializer_list>
#include <limits>
#include <string>
#include <tuple>

#include <pybind11/numpy.h>

#include "abut/detail/derivative_call.hpp"

namespace abut::python {

namespace py = pybind11;
using detail::absent;

/// An array of real numbers, or nothing for None.
class Argument {
 public:
  Argument(const char* its_name, py::handle given) : name(its_name) {
    if (given.is_none()) {
      return;
    }
    const bool is_array = py::isinstance<py::array>(given);
    held_ = is_array ? py::reinterpret_borrow<py::object>(given) : py::array::ensure(given);
    const char kind = held_ ? array().dtype().kind() : 'O';
    if (kind != 'f' && kind != 'i' && kind != 'u' && kind != 'b') {
      throw py::value_error(std::string(name) + " must be a rectangular array of real numbers");
    }
    typed_ = array().ndim() > 0 && !PyList_Check(given.ptr()) && !PyTuple_Check(given.ptr());
  }

  explicit operator bool() const { return static_cast<bool>(held_); }
  [[nodiscard]] py::array array() const { return py::reinterpret_borrow<py::array>(held_); }
  [[nodiscard]] bool is_float() const { return held_ && array().dtype().char_() == 'f'; }

  /// Whether the caller chose more bits than float has. A list or a lone number is no such choice.
  [[nodiscard]] bool is_wide() const {
    return typed_ && (array().dtype().char_() == 'd' || array().dtype().char_() == 'g');
  }

  /// The length of the last axis. Without one it is 0, and a view of it will be refused.
  [[nodiscard]] py::ssize_t width() const {
    return held_ && array().ndim() > 0 ? array().shape(array().ndim() - 1) : 0;
  }

  [[noreturn]] void refuse_shape(const std::string& need) const {
    const std::string shape = held_ ? py::str(held_.attr("shape")) : py::str();
    throw py::value_error(name + (held_ ? " has shape " + shape : " is None") + ", but " + need);
  }

  const char* name;

 private:
  py::object held_;
  bool typed_ = false;
};

/// Float only if the leading array is, and no other would lose bits.
inline bool in_float(const Argument& leading, std::initializer_list<const Argument*> others) {
  return leading.is_float() &&
         std::none_of(others.begin(), others.end(), [](auto* other) { return other->is_wide(); });
}

template <class T>
T clamped(double value) {
  using Limits = std::numeric_limits<T>;
  return value >= static_cast<double>(Limits::max())   ? Limits::max()
         : value <= static_cast<double>(Limits::min()) ? Limits::min()
                                                       : static_cast<T>(value);
}

/// Indices as int. One that is out of range stays so, and does not wrap round.
template <class Wide>
py::array narrowed(const Argument& argument) {
  constexpr int aligned = 0x100;  // NPY_ARRAY_ALIGNED
  const py::array_t<Wide, py::array::c_style | py::array::forcecast | aligned> wide(
      argument.array());
  py::array_t<int> narrow(py::array::ShapeContainer(wide.shape(), wide.shape() + wide.ndim()));
  std::transform(wide.data(), wide.data() + wide.size(), narrow.mutable_data(), [&](Wide index) {
    const auto x = static_cast<double>(index);
    if (x != std::floor(x)) {
      throw py::value_error(std::string(argument.name) + " must hold whole numbers");
    }
    return clamped<int>(x);
  });
  return std::move(narrow);
}

/// The array itself if its entries are of type T and aligned, and otherwise a copy.
template <class T>
py::array with_entries(const Argument& argument) {
  py::array array = argument.array();
  auto offsets = reinterpret_cast<std::uintptr_t>(array.data());
  for (py::ssize_t axis = 0; axis < array.ndim(); ++axis) {
    offsets |= static_cast<std::uintptr_t>(array.strides()[axis]);
  }
  if (offsets % sizeof(T) == 0 && py::isinstance<py::array_t<T, 0>>(array)) {
    return array;
  }
  if constexpr (std::is_floating_point_v<T>) {
    return array.attr("astype")(py::dtype::of<T>());
  } else {
    // A cast costs more than a small solve, so NumPy's usual integers are read as they are.
    return py::isinstance<py::array_t<std::int64_t, 0>>(array) ? narrowed<std::int64_t>(argument)
                                                               : narrowed<double>(argument);
  }
}

/// A vector or a matrix for each problem of a stack. With a step of 0 they all share one.
template <class T>
struct Stacked {
  py::object owner;
  T* data = nullptr;
  int rows = absent;
  int cols = 1;
  std::ptrdiff_t row_stride = 1;
  std::ptrdiff_t col_stride = 0;
  std::ptrdiff_t step = 0;

  [[nodiscard]] bool given() const { return rows != absent; }
  [[nodiscard]] T* first(std::ptrdiff_t k) const { return data + k * step; }
  [[nodiscard]] detail::Strided<const T> vector(std::ptrdiff_t k) const {
    return {first(k), rows, row_stride};
  }
  [[nodiscard]] detail::Strided<T> output(std::ptrdiff_t k) const {
    return {first(k), rows, row_stride};
  }
  [[nodiscard]] detail::Grid<T> grid(std::ptrdiff_t k) const {
    return {first(k), rows, cols, row_stride, col_stride};
  }
  [[nodiscard]] detail::MatrixData<T> matrix(std::ptrdiff_t k) const {
    return given() ? detail::MatrixData<T>{first(k), rows, cols, row_stride, col_stride}
                   : detail::MatrixData<T>{};
  }
};

/// Views the arguments of one call. Any of them may have one more axis in front, which makes the
/// call a stack of problems.
class Shapes {
 public:
  [[nodiscard]] bool stacked() const { return count_ != absent; }
  [[nodiscard]] std::ptrdiff_t count() const { return stacked() ? count_ : 1; }

  template <class T>
  Stacked<T> vector(const Argument& argument, py::ssize_t size) {
    return view<T>(argument, 1, size, 1);
  }

  /// Also takes a lone number, for every row. That is kept here.
  template <class T>
  Stacked<T> vector_or_number(const Argument& argument, int size) {
    if (!argument || argument.array().ndim() > 0) {
      return vector<T>(argument, size);
    }
    const auto number = static_cast<T>(static_cast<double>(py::float_(argument.array())));
    return {{}, &std::get<std::forward_list<T>>(numbers_).emplace_front(number), size, 1, 0};
  }

  template <class T>
  Stacked<T> matrix(const Argument& argument, py::ssize_t rows, py::ssize_t cols) {
    return view<T>(argument, 2, rows, cols);
  }

  /// A new vector for each problem, which holds the guess or zeros. Call it after all the views.
  template <class T>
  [[nodiscard]] Stacked<T> make(int size, const Stacked<T>& guess = {}) const {
    constexpr py::ssize_t bytes = sizeof(T);
    const py::array array = stacked() ? py::array(py::dtype::of<T>(), {count_, py::ssize_t{size}},
                                                  {size * bytes, bytes})
                                      : py::array(py::dtype::of<T>(), {py::ssize_t{size}}, {bytes});
    T* to = entries<T>(array);
    for (std::ptrdiff_t k = 0; size > 0 && k < count(); ++k) {
      for (int i = 0; i < size; ++i) {
        *to++ = guess.given() ? guess.vector(k)[i] : 0;
      }
    }
    return {array, entries<T>(array), size, 1, 1, 0, size};
  }

 private:
  template <class T>
  static T* entries(const py::array& array) {
    return static_cast<T*>(const_cast<void*>(array.data()));  // Inputs leave as const views.
  }

  template <class T>
  Stacked<T> view(const Argument& argument, int axes, py::ssize_t rows, py::ssize_t cols) {
    if (!argument) {
      return {};
    }
    if (std::max(rows, cols) > std::numeric_limits<int>::max() / 4) {
      argument.refuse_shape("that is more rows than abut can count");
    }
    const py::array array = with_entries<T>(argument);
    const py::ssize_t front = array.ndim() - axes;
    const py::ssize_t* shape = array.shape();
    if (front < 0 || front > 1 || shape[front] != rows || (axes == 2 && shape[front + 1] != cols)) {
      const std::string own = std::to_string(rows) + (axes == 2 ? ", " + std::to_string(cols) : "");
      argument.refuse_shape("needs (" + own + (axes == 2 ? ")" : ",)") + ", or (k, " + own +
                            ") for a stack of k problems");
    }
    if (front == 1 && stacked() && shape[0] != count_) {
      argument.refuse_shape("the stack has " + std::to_string(count_) + " problems");
    }
    count_ = front == 1 ? shape[0] : count_;
    const auto stride = [&](py::ssize_t axis) {
      return array.strides()[axis] / static_cast<py::ssize_t>(sizeof(T));
    };
    return {array,
            entries<T>(array),
            static_cast<int>(rows),
            static_cast<int>(cols),
            stride(front),
            axes == 2 ? stride(front + 1) : 0,
            front == 1 ? stride(0) : 0};
  }

  py::ssize_t count_ = absent;
  std::tuple<std::forward_list<float>, std::forward_list<double>> numbers_;
};

/// A tuple's entry, without counting a reference.
inline py::handle item(const py::tuple& tuple, py::ssize_t index) {
  PyObject* const found = PyTuple_GetItem(tuple.ptr(), index);
  if (found == nullptr) {
    throw py::error_already_set();
  }
  return found;
}

}  // namespace abut::python
