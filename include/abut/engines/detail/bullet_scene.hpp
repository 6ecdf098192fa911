// Bullet sets up its rows and writes back the answer as ever; only its iterations are replaced.
#pragma once

#include <algorithm>
#include <cstddef>
#include <limits>
#include <vector>

#include <BulletCollision/NarrowPhaseCollision/btManifoldPoint.h>
#include <BulletDynamics/ConstraintSolver/btSequentialImpulseConstraintSolver.h>
#include <BulletDynamics/Dynamics/btRigidBody.h>

#include "abut/engines/detail/bullet_hairline.hpp"
#include "abut/engines/detail/scene.hpp"

namespace abut::detail {

/// Base is one of Bullet's solvers. This class knows its rigid bodies and their rows.
template <class Base>
class BulletScene : public Base {
 public:
  /// Owns a buffer, which grows to fit the scene and then stays.
  BulletScene() = default;

  /// Works in the caller's buffer, of any alignment, and never allocates. What does not fit is
  /// solved by sweeps, and counted as above capacity.
  BulletScene(void* buffer, std::size_t bytes)
      : given_{buffer, buffer == nullptr ? 0 : bytes}, owns_(false) {}

  /// For each island. Rounding in Bullet's float build leaves no use for a finer tolerance.
  Options<double> options = {sizeof(btScalar) == sizeof(float) ? 1e-5 : 1e-7,
                             100'000,
                             (std::numeric_limits<Work>::max)(),
                             {}};

  /// Multiplies the work that an island may take for its size, and the accuracy of one that is in
  /// motion. 0 leaves only the sweeps.
  double effort = 1;

  /// Of islands, but for a batch whose rows do not fit the caller's buffer, which counts once.
  [[nodiscard]] const EngineCounts& counts() const { return report_.counts; }
  void reset_counts() { report_.counts = {}; }

  /// Of the latest island.
  [[nodiscard]] const Result<double>& last_result() const { return report_.last; }

  /// A buffer that is enough for the steps so far, if none was above capacity; else a larger one.
  [[nodiscard]] std::size_t required_bytes() const { return scene_bytes_ + report_.solver_bytes; }

 protected:
  static constexpr int rigid_size = 6;

  btScalar solveGroupCacheFriendlySetup(btCollisionObject** bodies, int body_count,
                                        btPersistentManifold** manifolds, int manifold_count,
                                        btTypedConstraint** joints, int joint_count,
                                        const btContactSolverInfo& info,
                                        btIDebugDraw* drawer) override {
    for (int i = 0; i < manifold_count; ++i) {
      close_hairline(*manifolds[i]);
    }
    return Base::solveGroupCacheFriendlySetup(bodies, body_count, manifolds, manifold_count, joints,
                                              joint_count, info, drawer);
  }

  btScalar solveGroupCacheFriendlyIterations(btCollisionObject** bodies, int body_count,
                                             btPersistentManifold** manifolds, int manifold_count,
                                             btTypedConstraint** joints, int joint_count,
                                             const btContactSolverInfo& info,
                                             btIDebugDraw* drawer) override {
    const SceneSize size = measure();
    const std::size_t bytes = scene_bytes(size);
    scene_bytes_ = (std::max)(scene_bytes_, bytes);
    if (!owns_ && bytes > given_.bytes) {
      report_.counts.above_capacity += size.rows > 0 ? 1 : 0;
      report_.last = {Status::InvalidInput, Fault::WorkspaceTooSmall, -1, infinity};
      return Base::solveGroupCacheFriendlyIterations(bodies, body_count, manifolds, manifold_count,
                                                     joints, joint_count, info, drawer);
    }
    // The split impulse moves only bodies that overlap deeply, and adds no velocity.
    this->solveGroupCacheFriendlySplitImpulseIterations(
        bodies, body_count, manifolds, manifold_count, joints, joint_count, info, drawer);
    const Workspace memory = owns_ ? grow(&scene_buffer_, bytes) : given_;
    const SceneWorkspace workspace =
        owns_ ? SceneWorkspace{grow(&solver_buffer_, 0), &solver_buffer_, grow}
              : SceneWorkspace{
                    {static_cast<unsigned char*>(given_.data) + bytes, given_.bytes - bytes}};
    scene_ = make_scene(size, memory);
    next_number_ = scene_.numbers;
    read(info);
    const int sweeps = (std::max)(info.m_numIterations, this->m_maxOverrideNumSolverIterations);
    solve_scene(size, memory, scene_, {options, effort, sweeps, wide(SIMD_EPSILON)}, workspace,
                report_);
    write();

    btSolverAnalyticsData& analytics = this->m_analyticsData;
    ++analytics.m_numSolverCalls;
    analytics.m_numIterationsUsed = report_.last.iterations;
    analytics.m_numBodies = body_count;
    analytics.m_numContactManifolds = manifold_count;
    analytics.m_remainingLeastSquaresResidual = report_.last.residual * report_.last.residual;
    return 0;
  }

  /// Upper bounds on what `read` adds.
  [[nodiscard]] virtual SceneSize measure() const {
    SceneSize size;
    size.bodies = this->m_tmpSolverBodyPool.size();
    size.rows = this->m_tmpSolverNonContactConstraintPool.size() +
                this->m_tmpSolverContactConstraintPool.size() +
                this->m_tmpSolverContactFrictionConstraintPool.size() +
                this->m_tmpSolverContactRollingFrictionConstraintPool.size();
    size.freedoms = Work{size.bodies} * rigid_size;
    size.mass_entries = size.freedoms * rigid_size;
    size.entries = Work{size.rows} * 2 * rigid_size;
    return size;
  }

  /// Adds the bodies under Bullet's numbers, and the rows in the order of Bullet's sweeps.
  virtual void read(const btContactSolverInfo& info) {
    for (int i = 0; i < this->m_tmpSolverBodyPool.size(); ++i) {
      add_body(this->m_tmpSolverBodyPool[i]);
    }
    const btConstraintArray& joints = this->m_tmpSolverNonContactConstraintPool;
    for (int i = 0; i < joints.size(); ++i) {
      SceneRow& row = add_rigid_row(joints[i]);
      // A motor's row, or a spring's, has two bounds of its own.
      const auto* joint = static_cast<const btTypedConstraint*>(joints[i].m_originalContactPoint);
      const double range = row.hi - row.lo;
      if (range < wide(joint->getBreakingImpulseThreshold()) && range < infinity) {
        row.kind = RowKind::Motor;
      }
    }
    // Bullet starts from less than the last impulse, and without friction, to calm its sweeps.
    const bool warm = (info.m_solverMode & SOLVER_USE_WARMSTARTING) != 0;
    const int first_normal = scene_.row_count;
    const btConstraintArray& normals = this->m_tmpSolverContactConstraintPool;
    for (int i = 0; i < normals.size(); ++i) {
      make_normal(add_rigid_row(normals[i]), point(normals[i]), warm, info);
    }
    const btConstraintArray& tangents = this->m_tmpSolverContactFrictionConstraintPool;
    for (int i = 0; i < tangents.size(); ++i) {
      SceneRow& row = add_rigid_row(tangents[i]);
      make_friction(row, tangents[i], first_normal);
      row.z = warm ? last_friction(normals[tangents[i].m_frictionIndex], i) : 0;
    }
    const btConstraintArray& rolling = this->m_tmpSolverContactRollingFrictionConstraintPool;
    for (int i = 0; i < rolling.size(); ++i) {
      SceneRow& row = add_rigid_row(rolling[i]);
      make_friction(row, rolling[i], first_normal);
      row.kind = RowKind::Rolling;
    }
  }

  virtual void write() {
    next_row_ = scene_.rows;
    write_impulses(this->m_tmpSolverNonContactConstraintPool);
    write_impulses(this->m_tmpSolverContactConstraintPool);
    write_impulses(this->m_tmpSolverContactFrictionConstraintPool);
    write_impulses(this->m_tmpSolverContactRollingFrictionConstraintPool);
    // Summed by Bullet in float, the large impulses under a load would not cancel.
    for (int i = 0; i < this->m_tmpSolverBodyPool.size(); ++i) {
      if (scene_.bodies[i].size > 0) {
        const double* v = scene_.bodies[i].velocity;
        btSolverBody& body = this->m_tmpSolverBodyPool[i];
        body.m_deltaLinearVelocity.setValue(narrow(v[0]), narrow(v[1]), narrow(v[2]));
        body.m_deltaAngularVelocity.setValue(narrow(v[3]), narrow(v[4]), narrow(v[5]));
      }
    }
  }

  static constexpr double wide(btScalar x) { return static_cast<double>(x); }
  static constexpr btScalar narrow(double x) { return static_cast<btScalar>(x); }

  template <class Row>
  static const btManifoldPoint& point(const Row& normal) {
    return *static_cast<const btManifoldPoint*>(normal.m_originalContactPoint);
  }

  /// The last step's impulse for the i-th friction row, which belongs to `normal`.
  template <class Row>
  static double last_friction(const Row& normal, int i) {
    const int which = i - normal.m_frictionIndex;
    const btManifoldPoint& at = point(normal);
    return which > 1 ? 0
                     : wide(which == 0 ? at.m_appliedImpulseLateral1 : at.m_appliedImpulseLateral2);
  }

  double* take(int count) {
    next_number_ += count;
    return next_number_ - count;
  }

  [[nodiscard]] int moving(int body) const {
    return body >= 0 && scene_.bodies[body].size > 0 ? body : -1;
  }

  /// Adds a row on two bodies, either of which may be -1. `jacobian(side, out)` writes the entries
  /// of side 0 or 1.
  template <class Row, class Jacobian>
  SceneRow& add_row(const Row& from, int a, int b, Jacobian jacobian) {
    SceneRow& row = scene_.rows[scene_.row_count++];
    const bool swap = a < 0 || (b >= 0 && b < a);
    const int first = swap ? b : a;
    const int second = swap ? a : b;
    row.body = {first, second};
    row.J = next_number_;
    if (first >= 0) {
      jacobian(swap ? 1 : 0, take(scene_.bodies[first].size));
    }
    if (second >= 0) {
      const int size = scene_.bodies[second].size;
      double* J = take(size);
      jacobian(swap ? 0 : 1, J);
      if (first == second) {
        std::transform(J, J + size, J - size, J - size, [](double x, double y) { return x + y; });
        row.body[1] = -1;
      }
    }
    // Bullet divides each row by about its diagonal.
    row.diagonal = 1 / wide(from.m_jacDiagABInv);
    row.compliance = wide(from.m_cfm) * row.diagonal;
    row.q = -wide(from.m_rhs) * row.diagonal;
    row.lo = wide(from.m_lowerLimit) <= -huge ? -infinity : wide(from.m_lowerLimit);
    row.hi = wide(from.m_upperLimit) >= huge ? infinity : wide(from.m_upperLimit);
    row.noise = 0;
    row.normal = -1;
    row.kind = RowKind::Passive;
    row.start = row.z = wide(from.m_appliedImpulse);
    return row;
  }

  template <class Row>
  static void rigid_jacobian(const Row& from, int side, double* J) {
    const btScalar* linear = (side == 0 ? from.m_contactNormal1 : from.m_contactNormal2).m_floats;
    const btScalar* angular =
        (side == 0 ? from.m_relpos1CrossNormal : from.m_relpos2CrossNormal).m_floats;
    for (int k = 0; k < 3; ++k) {
      J[k] = static_cast<double>(linear[k]);
      J[k + 3] = static_cast<double>(angular[k]);
    }
  }

  static void make_normal(SceneRow& row, const btManifoldPoint& at, bool warm,
                          const btContactSolverInfo& info) {
    const double blur = resting_blur + wide(position_rounding(at.m_positionWorldOnA));
    row.noise = row.compliance > 0 ? 0 : blur / wide(info.m_timeStep);
    row.z = warm ? wide(at.m_appliedImpulse) : 0;
  }

  template <class Row>
  static void make_friction(SceneRow& row, const Row& from, int first_normal) {
    row.normal = first_normal + from.m_frictionIndex;
    row.hi = (std::min)(wide(from.m_friction), huge);
  }

  template <class Row>
  void write_impulses(btAlignedObjectArray<Row>& rows) {
    for (int i = 0; i < rows.size(); ++i) {
      rows[i].m_appliedImpulse = narrow(next_row_++->z);
    }
  }

  Scene& scene() { return scene_; }

 private:
  static constexpr double infinity = std::numeric_limits<double>::infinity();
  static constexpr double huge = 1e10;          ///< Bullet's bound on a contact's impulse.
  static constexpr double resting_blur = 2e-8;  ///< Of a distance, in metres, beyond its rounding.

  static Workspace grow(void* owner, std::size_t bytes) {
    auto& buffer = *static_cast<std::vector<unsigned char>*>(owner);
    if (buffer.size() < bytes) {
      buffer.clear();  // What it holds need not be copied.
      buffer.resize(bytes + bytes / 2);
    }
    return {buffer.data(), buffer.size()};
  }

  void add_body(const btSolverBody& from) {
    SceneBody& body = scene_.bodies[scene_.body_count++];
    const btRigidBody* rigid = from.m_originalBody;
    if (rigid == nullptr || rigid->getInvMass() == 0) {
      body = {};
      return;
    }
    const double mass = 1 / wide(rigid->getInvMass());
    const btVector3 turning = from.m_angularVelocity * from.m_worldTransform.getBasis();
    const double kinetic = (mass * wide(from.m_linearVelocity.length2()) +
                            wide(turning.dot(turning * rigid->getLocalInertia()))) /
                           2;
    body = {rigid_size, mass, mass, kinetic, take(rigid_size * rigid_size), take(rigid_size)};
    std::fill_n(body.inverse_mass, rigid_size * rigid_size, 0.0);
    // Bullet applies each factor twice. One on each side keeps the matrix symmetric.
    const btScalar* linear = from.m_linearFactor.m_floats;
    const btScalar* angular = from.m_angularFactor.m_floats;
    const btVector3 v = from.m_linearVelocity + from.m_externalForceImpulse;
    const btVector3 spin = from.m_angularVelocity + from.m_externalTorqueImpulse;
    for (int i = 0; i < 3; ++i) {
      body.velocity[i] = wide(v.m_floats[i]);
      body.velocity[i + 3] = wide(spin.m_floats[i]);
      body.inverse_mass[i * rigid_size + i] = wide(linear[i]) * wide(linear[i]) / body.mass;
      const btScalar* inertia = rigid->getInvInertiaTensorWorld()[i].m_floats;
      for (int j = 0; j <= i; ++j) {
        body.inverse_mass[(i + 3) * rigid_size + j + 3] =
            wide(angular[i]) * wide(inertia[j]) * wide(angular[j]);
      }
    }
  }

  SceneRow& add_rigid_row(const btSolverConstraint& from) {
    return add_row(from, moving(from.m_solverBodyIdA), moving(from.m_solverBodyIdB),
                   [&](int side, double* J) { rigid_jacobian(from, side, J); });
  }

  Workspace given_;
  bool owns_ = true;
  std::vector<unsigned char> scene_buffer_;
  std::vector<unsigned char> solver_buffer_;
  std::size_t scene_bytes_ = 0;
  SceneReport report_;
  Scene scene_;
  double* next_number_ = nullptr;
  const SceneRow* next_row_ = nullptr;
};

}  // namespace abut::detail
