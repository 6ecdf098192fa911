// The rows of bodies that touch, as a boxed problem with M = G G' + compliance.
//
// G = J L, where L L' is a body's inverse mass. In the velocities u = L^-1 v the mass is the
// identity, a locked axis is a column of zeros, and kinetic energy is half the square of u.
#pragma once

#include <cstddef>

#include "abut/engines/detail/scene.hpp"
#include "linalg/sparse/room.hpp"

namespace abut::detail {

/// What a set of impulses would do.
struct Effect {
  double error;   ///< The squares of the rows' violations, each as an energy.
  double energy;  ///< Kinetic, afterwards.
  double motors;  ///< The work that motors do.
  double gain;    ///< Of energy, beyond the work that the rows ask for. Not positive at an answer.
  bool explodes;  ///< It flings bodies faster than their energy and the rows' speeds explain.
};

/// Its arrays are large enough for the whole scene, and serve each island in turn.
class SceneIsland {
 public:
  SceneIsland(const SceneSize& size, Room& room);

  /// Takes the listed rows and bodies of the scene, and the guess as z.
  void load(const Scene& scene, Strided<const int> rows, Strided<const int> bodies,
            double rounding);

  /// Writes to the scene the impulses that were tried last, and the change in each body's velocity.
  /// In a quiet island, a body that is left with the part `still` of its speed stops dead.
  void store(double still);

  /// Solves the problem with `offset` for q, from z and into it. Each row yields by the part `give`
  /// of its diagonal, times the change in its impulse.
  Result<double> solve(const double* offset, double give, const Options<double>& options,
                       SceneWorkspace& workspace, std::size_t& bytes);

  /// Bounds rolling friction as Bullet does at z. True if z was beyond those bounds.
  bool refit_rolling();

  /// Projected Gauss-Seidel, as an engine does it.
  void sweep(int count, double* impulses);
  void sweep_as_engine(int count, double* impulses);

  Effect try_out(const double* impulses);

  /// Shrinks impulses with a positive gain until it is 0.
  void remove_gain(double* impulses);

  /// q as it would be if no row but a motor asked to push bodies apart or together.
  void offsets_at_rest(double* offset) const;

  /// Makes the joints between moving bodies mend only this share of their drift. False if none.
  bool slow_joints(double share);

  /// Kinetic, without any impulse.
  [[nodiscard]] double energy() const { return energy_; }

  /// The part of that energy that the bodies had before this step's forces: 0 at rest.
  [[nodiscard]] double motion() const { return energy_ > kinetic_ ? kinetic_ / energy_ : 1; }

  /// The part of q that is noise. 0 if the island is quiet: its overlaps are all noise, and
  /// ignored.
  [[nodiscard]] double noise() const { return noise_; }

  /// The part of q that mends the deepest overlap; 0 in a quiet island.
  [[nodiscard]] double overlap() const { return overlap_; }

  /// Whether bodies still overlap after a step in which they were pushed hard, as squeezed ones do.
  [[nodiscard]] bool pressed() const { return pressed_; }

  /// The whole mass over the lightest body's: the most by which a load outweighs what carries it.
  [[nodiscard]] double mass_ratio() const { return mass_ / lightest_; }

  /// The multiply-adds in forming M's factors for bodies that touch few others.
  [[nodiscard]] double weight() const { return weight_; }

  int n = 0;
  double* z;
  double* q;
  double* spare;

 private:
  [[nodiscard]] const SceneRow& source(int i) const { return scene_.rows[source_[i]]; }
  void load_body(int number);
  void store_body(int number, double still);
  bool load_row(int number);
  void ignore_noise();
  [[nodiscard]] bool starts_cone(int i) const;
  void turn_cone(int i);
  void fit_rolling(int i);
  [[nodiscard]] double dot(int i, const double* u) const;
  void add(int i, double impulse, double* u) const;
  void push(const double* impulses);
  [[nodiscard]] double project(int i, double wanted, const double* impulses) const;

  Scene scene_;
  Strided<const int> bodies_;
  int columns_ = 0;
  const double* tried_ = nullptr;
  double rounding_ = 0;
  double noise_ = 0;
  double overlap_ = 0;
  bool pressed_ = false;
  double energy_ = 0;
  double kinetic_ = 0;
  double mass_ = 0;
  double lightest_ = 0;
  double weight_ = 0;
  double pace_ = 0;  ///< The fastest that any row asks to move.

  int* first_column_;  ///< By the scene's bodies.
  int* number_;        ///< By the scene's rows; -1 for one that is left out.
  int* source_;
  int* starts_;
  int* split_;  ///< The entries of a row's first body.
  int* indices_;
  double* G_;
  double* compliance_;
  double* diagonal_;  ///< Of M.
  double* given_q_;
  double* given_compliance_;
  double* lo_;
  double* hi_;
  int* normal_;
  double* target_;  ///< The velocity that a row asks for: G u - q.
  double* turn_;    ///< A cone's cosine and sine.
  int* counting_;   ///< 0, 1, 2 and so on: the pattern of the identity.
  double* ones_;
  double* u_;
  double* change_;  ///< In u.
};

}  // namespace abut::detail
