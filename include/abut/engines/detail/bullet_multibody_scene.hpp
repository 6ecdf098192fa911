// Adds Bullet's multibodies and their rows to the same problem as its rigid bodies.
#pragma once

#include <BulletDynamics/Featherstone/btMultiBody.h>
#include <BulletDynamics/Featherstone/btMultiBodyConstraintSolver.h>

#include "abut/engines/detail/bullet_scene.hpp"

namespace abut::detail {

class BulletMultiBodyScene : public BulletScene<btMultiBodyConstraintSolver> {
 public:
  using BulletScene::BulletScene;

 protected:
  [[nodiscard]] SceneSize measure() const override {
    SceneSize size = BulletScene::measure();
    Work largest = 0;
    for_each_row([&](const Row& row) {
      const Work a = freedoms(row.m_multiBodyA);
      const Work b = freedoms(row.m_multiBodyB);
      largest = (std::max)({largest, a, b});
      size.entries += a + b;
      ++size.rows;
    });
    const Work all = m_data.m_deltaVelocities.size();
    size.bodies += slots();
    size.freedoms += all;
    size.mass_entries += all * largest;
    return size;
  }

  void read(const btContactSolverInfo& info) override {
    BulletScene::read(info);
    std::fill_n(scene().bodies + scene().body_count, slots(), SceneBody{});
    scene().body_count += slots();
    for_each_multibody([&](btMultiBody& from, int offset, SceneBody& body) {
      if (body.size == 0) {
        btScalar* change = &m_data.m_deltaVelocities[offset];
        from.applyDeltaVeeMultiDof2(change, -1);  // Takes back Bullet's warm start.
        add_multibody(from, body, change);
      }
    });
    for (int i = 0; i < m_multiBodyNonContactConstraints.size(); ++i) {
      const Row& from = m_multiBodyNonContactConstraints[i];
      SceneRow& row = add_multibody_row(from);
      // Every one of these rows has bounds; a limit's start at 0.
      row.kind = row.lo < 0 && row.hi > 0 ? RowKind::Motor : RowKind::Passive;
      if (from.m_orgConstraint != nullptr) {
        row.z = wide(from.m_orgConstraint->getAppliedImpulse(from.m_orgDofIndex));
      }
    }
    const int first_normal = scene().row_count;
    const Rows& normals = m_multiBodyNormalContactConstraints;
    for (int i = 0; i < normals.size(); ++i) {
      make_normal(add_multibody_row(normals[i]), point(normals[i]), true, info);
    }
    const bool cones = (info.m_solverMode & SOLVER_USE_2_FRICTION_DIRECTIONS) != 0 &&
                       (info.m_solverMode & SOLVER_DISABLE_IMPLICIT_CONE_FRICTION) == 0;
    add_friction(m_multiBodySpinningFrictionContactConstraints, first_normal, false);
    add_friction(m_multiBodyTorsionalFrictionContactConstraints, first_normal, cones);
    const Rows& tangents = m_multiBodyFrictionContactConstraints;
    SceneRow* rows = add_friction(tangents, first_normal, cones);
    for (int i = 0; i < tangents.size(); ++i) {
      rows[i].z = last_friction(normals[tangents[i].m_frictionIndex], i);
    }
  }

  void write() override {
    BulletScene::write();
    write_impulses(m_multiBodyNonContactConstraints);
    write_impulses(m_multiBodyNormalContactConstraints);
    write_impulses(m_multiBodySpinningFrictionContactConstraints);
    write_impulses(m_multiBodyTorsionalFrictionContactConstraints);
    write_impulses(m_multiBodyFrictionContactConstraints);
    for_each_multibody([&](btMultiBody& to, int offset, SceneBody& body) {
      if (body.size == 0) {
        return;
      }
      btScalar* change = &m_data.m_deltaVelocities[offset];
      std::transform(body.velocity, body.velocity + body.size, change, narrow);
      to.applyDeltaVeeMultiDof2(change, 1);
      to.setPosUpdated(false);
      body.size = 0;
    });
  }

 private:
  using Row = btMultiBodySolverConstraint;
  using Rows = btMultiBodyConstraintArray;

  static int freedoms(const btMultiBody* body) {
    return rigid_size + (body == nullptr ? 0 : body->getNumDofs());
  }

  // Bullet gives each multibody an offset among the velocities, at least six after the last one's.
  [[nodiscard]] int slots() const { return m_data.m_deltaVelocities.size() / rigid_size; }
  [[nodiscard]] int number(int offset) const {
    return m_tmpSolverBodyPool.size() + offset / rigid_size;
  }

  template <class Visit>
  void for_each_row(Visit visit) const {
    for (const Rows* rows :
         {&m_multiBodyNonContactConstraints, &m_multiBodyNormalContactConstraints,
          &m_multiBodySpinningFrictionContactConstraints,
          &m_multiBodyTorsionalFrictionContactConstraints,
          &m_multiBodyFrictionContactConstraints}) {
      for (int i = 0; i < rows->size(); ++i) {
        visit((*rows)[i]);
      }
    }
  }

  /// Visits each one for each of its rows.
  template <class Visit>
  void for_each_multibody(Visit visit) {
    for_each_row([&](const Row& row) {
      if (row.m_multiBodyA != nullptr) {
        visit(*row.m_multiBodyA, row.m_deltaVelAindex,
              scene().bodies[number(row.m_deltaVelAindex)]);
      }
      if (row.m_multiBodyB != nullptr) {
        visit(*row.m_multiBodyB, row.m_deltaVelBindex,
              scene().bodies[number(row.m_deltaVelBindex)]);
      }
    });
  }

  /// `impulse` is scratch, for each degree of freedom.
  void add_multibody(const btMultiBody& from, SceneBody& body, btScalar* impulse) {
    const int n = freedoms(&from);
    body = {n, 0, std::numeric_limits<double>::infinity(), 0, take(n * n), take(n)};
    for (int link = -1; link < from.getNumLinks(); ++link) {
      const double mass = wide(link < 0 ? from.getBaseMass() : from.getLinkMass(link));
      body.mass += mass;
      body.lightest = mass > 0 ? (std::min)(body.lightest, mass) : body.lightest;
    }
    std::transform(from.getVelocityVector(), from.getVelocityVector() + n, body.velocity, wide);

    // The inverse mass is the response to each unit impulse. Bullet's own responses are no longer
    // needed, so their array serves as scratch.
    btScalar* response = &m_data.m_deltaVelocitiesUnitImpulse[0];
    for (int i = 0; i < n; ++i) {
      std::fill_n(impulse, n, btScalar{0});
      std::fill_n(response, n, btScalar{0});  // A kinematic link's response is not written.
      impulse[i] = 1;
      from.calcAccelerationDeltasMultiDof(impulse, response, m_data.scratch_r, m_data.scratch_v);
      std::transform(response, response + n, body.inverse_mass + std::ptrdiff_t{n} * i, wide);
    }
  }

  SceneRow& add_multibody_row(const Row& from) {
    const btMultiBody* a = from.m_multiBodyA;
    const btMultiBody* b = from.m_multiBodyB;
    return add_row(from,
                   a != nullptr ? number(from.m_deltaVelAindex) : moving(from.m_solverBodyIdA),
                   b != nullptr ? number(from.m_deltaVelBindex) : moving(from.m_solverBodyIdB),
                   [&](int side, double* J) {
                     const btMultiBody* body = side == 0 ? a : b;
                     if (body == nullptr) {
                       rigid_jacobian(from, side, J);
                       return;
                     }
                     const btScalar* entries =
                         &m_data.m_jacobians[side == 0 ? from.m_jacAindex : from.m_jacBindex];
                     std::transform(entries, entries + freedoms(body), J, wide);
                   });
  }

  /// Returns the first row that it adds.
  SceneRow* add_friction(const Rows& from, int first_normal, bool cones) {
    SceneRow* first = scene().rows + scene().row_count;
    for (int i = 0; i < from.size(); ++i) {
      SceneRow& row = add_multibody_row(from[i]);
      make_friction(row, from[i], first_normal);
      row.kind = cones && i % 2 == 0 ? RowKind::Cone : RowKind::Passive;
    }
    return first;
  }
};

}  // namespace abut::detail
