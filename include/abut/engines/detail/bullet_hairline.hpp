// Bullet finds no contact between boxes that rounding has left 1e-16 m apart. A stack that was
// built box on box then falls freely, and lands one level in each step.
#pragma once

#include <BulletCollision/CollisionDispatch/btBoxBoxDetector.h>
#include <BulletCollision/CollisionDispatch/btCollisionObject.h>
#include <BulletCollision/CollisionDispatch/btCollisionObjectWrapper.h>
#include <BulletCollision/CollisionDispatch/btManifoldResult.h>
#include <BulletCollision/CollisionShapes/btBoxShape.h>
#include <BulletCollision/NarrowPhaseCollision/btPersistentManifold.h>

namespace abut::detail {

/// How far Bullet's rounding may have moved a point.
inline btScalar position_rounding(const btVector3& at) {
  return SIMD_EPSILON * (1 + btFabs(at.x()) + btFabs(at.y()) + btFabs(at.z()));
}

/// Takes the points of a test in which one box was larger by `skin`.
class HairlineResult final : public btManifoldResult {
 public:
  HairlineResult(const btCollisionObjectWrapper& a, const btCollisionObjectWrapper& b,
                 btScalar skin)
      : btManifoldResult(&a, &b), skin_(skin) {}

  /// Bullet has seen a deeper point itself, so if that is missing, its user has removed it.
  void addContactPoint(const btVector3& normal, const btVector3& at, btScalar distance) override {
    if (distance > -2 * skin_) {
      btManifoldResult::addContactPoint(normal, at - normal * skin_, distance + skin_);
    }
  }

 private:
  btScalar skin_;
};

/// Adds the contact points of two boxes that have none, and that only rounding keeps apart.
inline void close_hairline(btPersistentManifold& manifold) {
  const btCollisionObject* a = manifold.getBody0();
  const btCollisionObject* b = manifold.getBody1();
  if (manifold.getNumContacts() > 0 ||
      a->getCollisionShape()->getShapeType() != BOX_SHAPE_PROXYTYPE ||
      b->getCollisionShape()->getShapeType() != BOX_SHAPE_PROXYTYPE || !a->checkCollideWith(b)) {
    return;
  }
  const auto box = [](const btCollisionObject* body) {
    return static_cast<const btBoxShape*>(body->getCollisionShape());
  };
  btDiscreteCollisionDetectorInterface::ClosestPointInput input;
  input.m_transformA = a->getWorldTransform();
  input.m_transformB = b->getWorldTransform();
  const btVector3 half = box(b)->getHalfExtentsWithMargin();
  const btScalar skin = 2 * position_rounding(input.m_transformB.getOrigin().absolute() + half);
  const btBoxShape larger(half + btVector3(skin, skin, skin));
  const btCollisionObjectWrapper first(nullptr, box(a), a, input.m_transformA, -1, -1);
  const btCollisionObjectWrapper second(nullptr, box(b), b, input.m_transformB, -1, -1);
  HairlineResult result(first, second, skin);
  result.setPersistentManifold(&manifold);
  btBoxBoxDetector(box(a), &larger).getClosestPoints(input, result, nullptr);
}

}  // namespace abut::detail
