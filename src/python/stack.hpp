// Runs one job for each problem of a call, on several threads, and gathers what they report.
#pragma once

#include <atomic>
#include <chrono>
#include <future>
#include <memory>
#include <system_error>
#include <thread>
#include <vector>

#include "python/arguments.hpp"

namespace abut::python {

/// One thread's workspace.
class Buffer {
 public:
  detail::Workspace at_least(std::size_t bytes) {
    if (bytes > bytes_ || !data_) {
      data_.reset();
      data_.reset(::operator new(bytes));
      bytes_ = bytes;
    }
    return {data_.get(), bytes_};
  }

  /// Copies a vector that a solve left here.
  template <class S>
  void copy(std::size_t offset, int size, S* to) const {
    std::copy_n(static_cast<const S*>(data_.get()) + offset / sizeof(S), size, to);
  }

 private:
  struct Release {
    void operator()(void* data) const { ::operator delete(data); }
  };
  std::unique_ptr<void, Release> data_;
  std::size_t bytes_ = 0;
};

/// Of a solve or of a derivative.
template <class S>
struct Outcome : DerivativeResult<S> {
  S objective = 0;
  std::vector<S> certificate{};

  void keep_certificate(const Buffer& buffer, std::size_t offset, int size) {
    certificate.resize(static_cast<std::size_t>(size));
    buffer.copy(offset, size, certificate.data());
  }
};

template <class S>
class Stack {
 public:
  /// Calls job(k, buffer), which must not touch Python, for each problem of `rows` rows. Raises
  /// for the first that is invalid.
  template <class Job>
  Stack(const Shapes& shapes, int rows, int threads, Job job)
      : outcomes_(static_cast<std::size_t>(shapes.count())), stacked_(shapes.stacked()) {
    // To get the GIL back can take 5 ms, which is far longer than a solve of so few rows.
    constexpr int few_rows = 32;
    if (!stacked_ && rows <= few_rows) {
      Buffer buffer;
      outcomes_[0] = job(0, buffer);
    } else {
      share_out(threads > 0 ? threads : threads_that_pay(rows), job);
    }
    for (std::size_t k = 0; k < outcomes_.size(); ++k) {
      if (outcomes_[k].status == Status::InvalidInput) {
        refuse(k);
      }
    }
  }

  /// A number, or for a stack an array.
  template <class Get>
  [[nodiscard]] py::object each(Get get) const {
    if (!stacked_) {
      return py::cast(std::invoke(get, outcomes_[0]));
    }
    py::array_t<std::decay_t<std::invoke_result_t<Get, Outcome<S>>>> all(
        static_cast<py::ssize_t>(outcomes_.size()));
    std::transform(outcomes_.begin(), outcomes_.end(), all.mutable_data(),
                   [&](const Outcome<S>& outcome) { return std::invoke(get, outcome); });
    return std::move(all);
  }

  [[nodiscard]] py::object statuses() const {
    if (!stacked_) {
      return py::str(to_string(outcomes_[0].status));
    }
    py::list names;
    for (int value = 0; value <= static_cast<int>(Status::Unbounded); ++value) {
      names.append(to_string(static_cast<Status>(value)));
    }
    const auto value_of = [](const Outcome<S>& outcome) {
      return static_cast<int>(outcome.status);
    };
    return py::array::ensure(names)[each(value_of)];
  }

  /// An array or None, or for a stack a list of those.
  [[nodiscard]] py::object certificates() const {
    const auto wrap = [](const std::vector<S>& proof) -> py::object {
      if (proof.empty()) {
        return py::none();
      }
      return py::array_t<S>(static_cast<py::ssize_t>(proof.size()), proof.data());
    };
    if (!stacked_) {
      return wrap(outcomes_[0].certificate);
    }
    py::list all;
    for (const Outcome<S>& outcome : outcomes_) {
      all.append(wrap(outcome.certificate));
    }
    return std::move(all);
  }

 private:
  [[nodiscard]] int threads_that_pay(int rows) const {
    constexpr double entries_a_start = 8192;  // Of M, solved in about the time to start a thread.
    const double useful = static_cast<double>(outcomes_.size()) * rows * rows / entries_a_start;
    if (useful < 2 || !stacked_) {
      return 1;
    }
    return clamped<int>(
        std::min<double>(useful, std::max(std::thread::hardware_concurrency(), 1U)));
  }

  template <class Job>
  void share_out(int wanted, Job& job) {
    using Clock = std::chrono::steady_clock;
    const std::size_t count = outcomes_.size();
    const std::size_t threads = std::min(static_cast<std::size_t>(wanted), count);
    const std::size_t batch = std::clamp<std::size_t>(count / (64 * threads + 1), 1, 16);
    std::atomic<std::size_t> next = 0;

    // The caller's thread also listens for Ctrl-C.
    const auto work = [&](bool listens) {
      Buffer buffer;
      Clock::time_point listened = Clock::now();
      try {
        for (std::size_t first = 0; (first = next.fetch_add(batch)) < count;) {
          for (std::size_t k = first; k < std::min(first + batch, count); ++k) {
            outcomes_[k] = job(static_cast<std::ptrdiff_t>(k), buffer);
          }
          if (listens && Clock::now() - listened > std::chrono::milliseconds(100)) {
            raise_signals();
            listened = Clock::now();
          }
        }
      } catch (...) {
        next = count;
        throw;
      }
    };

    const py::gil_scoped_release unlocked;
    std::vector<std::future<void>> others;  // Each waits for its thread as it is destroyed.
    try {
      while (others.size() + 1 < threads) {
        others.push_back(std::async(std::launch::async, work, false));
      }
    } catch (const std::system_error&) {  // No more threads to be had: those there are do it all.
    }
    work(true);
    for (std::future<void>& other : others) {
      other.get();
    }
  }

  static void raise_signals() {
    const py::gil_scoped_acquire locked;
    if (PyErr_CheckSignals() != 0) {
      throw py::error_already_set();
    }
  }

  [[noreturn]] void refuse(std::size_t k) const {
    const Outcome<S>& outcome = outcomes_[k];
    std::string message = stacked_ ? "problem " + std::to_string(k) + ": " : "";
    message += outcome.cause[0] != 0 ? outcome.cause : to_string(outcome.fault);
    throw py::value_error(outcome.row < 0 ? message
                                          : message + " (row " + std::to_string(outcome.row) + ")");
  }

  std::vector<Outcome<S>> outcomes_;
  bool stacked_;
};

}  // namespace abut::python
