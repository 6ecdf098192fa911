// Turns a body, its load and its obstacles into a boxed problem.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <type_traits>

#include "abut/capacity.hpp"
#include "abut/obstacle/bodies.hpp"
#include "abut/problems.hpp"

namespace abut::detail {

/// The bands, and four vectors: q, lo, hi and the row magnitudes.
constexpr std::uint64_t model_scalars(int rows, int bandwidth) {
  return (2 * static_cast<std::uint64_t>(bandwidth) + 5) * static_cast<std::uint64_t>(rows);
}

template <class S, int Capacity, int Bandwidth>
class ModelMemory {
  static_assert(Capacity >= 0, "a capacity is a number of rows, or abut::Dynamic");
  static_assert(Bandwidth >= 0, "give the model obstacle::bandwidth(body) after its capacity");

 protected:
  [[nodiscard]] Fault room_for(int rows, int bandwidth) const {
    return model_scalars(rows, bandwidth) <= scalars_.size() ? Fault::None : Fault::AboveCapacity;
  }
  [[nodiscard]] S* scalars() { return scalars_.data(); }
  [[nodiscard]] const S* scalars() const { return scalars_.data(); }

 private:
  std::array<S, model_scalars(Capacity, Bandwidth)> scalars_{};
};

template <class S, int Bandwidth>
class ModelMemory<S, Dynamic, Bandwidth> {
 public:
  constexpr ModelMemory() = default;

  /// Works in the caller's buffer, of any alignment; workspace_size says how large it must be.
  constexpr ModelMemory(void* buffer, std::size_t bytes) : buffer_(buffer), bytes_(bytes) {}

 protected:
  [[nodiscard]] Fault room_for(int rows, int bandwidth) const {
    if (buffer_ == nullptr) {
      return Fault::NullPointer;
    }
    return model_scalars(rows, bandwidth) < bytes_ / sizeof(S) ? Fault::None
                                                               : Fault::WorkspaceTooSmall;
  }
  [[nodiscard]] S* scalars() const {
    const std::size_t gap = (0 - reinterpret_cast<std::uintptr_t>(buffer_)) % sizeof(S);
    return static_cast<S*>(static_cast<void*>(static_cast<unsigned char*>(buffer_) + gap));
  }

 private:
  void* buffer_ = nullptr;
  std::size_t bytes_ = 0;
};

template <class Body>
constexpr bool is_sheet = mesh_of(Body{}).sheet;

template <class Body>
using BodyScalar = decltype(mesh_of(Body{}).stiffness);

}  // namespace abut::detail

namespace abut::obstacle {

/// Holds a body's stiffness M, the load as q and the obstacles as bounds. In the solution z are the
/// nodes' deflections and slopes, and w the obstacles' forces on the nodes. Up is positive.
///
/// Capacity is the most rows, or Dynamic to work in a buffer passed to the constructor. A membrane
/// or a plate of fixed capacity needs its Bandwidth too.
template <class Body, int Capacity = Dynamic,
          int Bandwidth = detail::is_sheet<Body> ? Dynamic : bandwidth(Body{})>
class Model : public detail::ModelMemory<detail::BodyScalar<Body>, Capacity, Bandwidth> {
  using S = detail::BodyScalar<Body>;
  using Elements = detail::Elements<S>;
  static constexpr bool sheet = detail::is_sheet<Body>;

 public:
  using Scalar = S;
  using detail::ModelMemory<S, Capacity, Bandwidth>::ModelMemory;

  /// Bytes of buffer for this body.
  static constexpr std::size_t workspace_size(const Body& body, Stored stored = Stored::Matrix) {
    constexpr std::uint64_t most = (std::numeric_limits<std::size_t>::max)() / sizeof(S);
    const std::uint64_t count =
        detail::model_scalars(obstacle::rows(body), bandwidth(body, stored));
    return static_cast<std::size_t>((std::min)(count + 1, most)) * sizeof(S);
  }

  /// Starts anew, with no load and no obstacle. BadParameter means a size or a stiffness that is
  /// not positive and finite, or too few elements to leave a row. After a fault the model is as it
  /// was; until an assemble succeeds, solvers refuse its problem.
  [[nodiscard]] Fault assemble(const Body& body, Stored stored = Stored::Matrix) {
    const detail::Mesh<S> mesh = detail::mesh_of(body);
    Fault fault = Elements::check(mesh);
    fault = fault == Fault::None ? this->room_for(mesh.rows(), mesh.bandwidth(stored)) : fault;
    if (fault == Fault::None) {
      mesh_ = mesh;
      stored_ = sheet ? stored : Stored::Matrix;
      Elements::assemble(mesh_, stored_, part(Bands), part(Magnitudes));
      std::fill_n(part(Load), rows(), S(0));
      std::fill_n(part(Lower), rows(), -std::numeric_limits<S>::infinity());
      std::fill_n(part(Upper), rows(), std::numeric_limits<S>::infinity());
    }
    return fault;
  }

  /// The force on each unit of length, or of area, in place of any load before. Like an obstacle,
  /// it is a number, or a callable that takes x or, on a membrane or a plate, x and y.
  template <class F>
  void set_load(const F& load) {
    with_field(load, [this](detail::Field<S> f) { Elements::set_load(mesh_, f, part(Load)); });
  }

  /// Adds a force at one point to the load. BadParameter if it is not finite or not on the body.
  template <bool Line = !sheet, std::enable_if_t<Line, int> = 0>
  [[nodiscard]] Fault add_force(S force, S x) {
    return Elements::add_force(mesh_, force, x, 0, part(Load));
  }
  template <bool Sheet = sheet, std::enable_if_t<Sheet, int> = 0>
  [[nodiscard]] Fault add_force(S force, S x, S y) {
    return Elements::add_force(mesh_, force, x, y, part(Load));
  }

  /// The height of an obstacle, infinite where there is none. It acts at the nodes that can move.
  template <class F>
  void set_obstacle_below(const F& height) {
    set_bound(Lower, height, {});
  }
  template <class F>
  void set_obstacle_above(const F& height) {
    set_bound(Upper, height, {});
  }

  /// The same for an obstacle that moves: the nodes of z that touched it move with it. The next
  /// solve then starts from the last contact zone, which a guess that is left behind would lose.
  template <class F, class Z, detail::IfViewable<S, Z> = 0>
  void set_obstacle_below(const F& height, Z&& z) {
    set_bound(Lower, height, detail::view_vector<S>(z));
  }
  template <class F, class Z, detail::IfViewable<S, Z> = 0>
  void set_obstacle_above(const F& height, Z&& z) {
    set_bound(Upper, height, detail::view_vector<S>(z));
  }

  /// A view of the model, with a BandedMatrix. Solvers refuse it unless the whole matrix is stored.
  [[nodiscard]] auto problem() const& {
    return BoxedLcp(bands(stored_ == Stored::Matrix), vector(Load), vector(Lower), vector(Upper));
  }

  /// The same with a MatrixProduct, for Pgip. What is stored is the preconditioner.
  [[nodiscard]] auto matrix_free_problem() const& {
    const Work work = Work{(sheet ? 9 : 3) * mesh_.per_node() + 4} * rows();
    return BoxedLcp(MatrixProduct(Multiply{this}, bands(true), vector(Magnitudes), work),
                    vector(Load), vector(Lower), vector(Upper));
  }

  void problem() const&& = delete;
  void matrix_free_problem() const&& = delete;

  [[nodiscard]] int rows() const { return mesh_.rows(); }

  /// Where z has the deflection of the node with i elements to its left, and j before it in y; -1
  /// if that is held at 0.
  [[nodiscard]] int row(int i, int j = 0) const { return Elements::row(mesh_, i, j); }

  /// At any point, between nodes too. NaN off the body, or for a z of the wrong size.
  template <class Z, bool Line = !sheet, std::enable_if_t<Line, int> = 0>
  [[nodiscard]] S deflection(const Z& z, S x) const {
    return Elements::deflection(mesh_, detail::view_input(z), x, 0);
  }
  template <class Z, bool Sheet = sheet, std::enable_if_t<Sheet, int> = 0>
  [[nodiscard]] S deflection(const Z& z, S x, S y) const {
    return Elements::deflection(mesh_, detail::view_input(z), x, y);
  }

 private:
  enum Part { Load, Lower, Upper, Magnitudes, Bands };

  struct Multiply {
    const Model* model;

    void operator()(const detail::ConstVectorMap<S>& x, detail::VectorMap<S>& y) const {
      Elements::multiply(model->mesh_, model->part(Bands), x.data(), y.data());
    }
  };

  [[nodiscard]] S* part(Part which) { return this->scalars() + std::ptrdiff_t{rows()} * which; }
  [[nodiscard]] const S* part(Part which) const {
    return this->scalars() + std::ptrdiff_t{rows()} * which;
  }
  [[nodiscard]] detail::ConstVectorMap<S> vector(Part which) const { return {part(which), rows()}; }

  /// A matrix of no bands is invalid input.
  [[nodiscard]] BandedMatrix<S> bands(bool usable) const {
    using Map = Eigen::Map<const Eigen::Matrix<S, Eigen::Dynamic, Eigen::Dynamic>>;
    const int count = usable && rows() > 0 ? 2 * mesh_.bandwidth(stored_) + 1 : 0;
    return BandedMatrix<S>(Map(part(Bands), count, rows()));
  }

  template <class F>
  void set_bound(Part which, const F& height, detail::Strided<S> z) {
    with_field(height, [&](detail::Field<S> f) { Elements::set_bound(mesh_, f, part(which), z); });
  }

  template <class F, class Use>
  static void with_field(const F& given, Use use) {
    const auto at = [&given]([[maybe_unused]] S x, [[maybe_unused]] S y) {
      if constexpr (std::is_arithmetic_v<F>) {
        return static_cast<S>(given);
      } else if constexpr (sheet) {
        return static_cast<S>(given(x, y));
      } else {
        return static_cast<S>(given(x));
      }
    };
    using At = decltype(at);
    use({&at, [](const void* erased, S x, S y) { return (*static_cast<At*>(erased))(x, y); }});
  }

  detail::Mesh<S> mesh_{{0, 0, 0, 0}, {0, 0, 0, 0}};  // Zeros, so a static model takes no flash.
  Stored stored_ = Stored::Matrix;
};

}  // namespace abut::obstacle
