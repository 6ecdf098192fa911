#include "abut/contact/detail/cached_impulse.hpp"
#include "linalg/vector.hpp"

namespace abut::detail {

template <class S>
void CachedImpulse<S>::store(const S* frame, const S* impulse) {
  pressure = impulse[0];
  copy(3, frame, normal.data());
  friction = {};
  add_scaled(3, impulse[1], frame + 3, friction.data());
  add_scaled(3, impulse[2], frame + 6, friction.data());
}

template <class S>
void CachedImpulse<S>::recall(const S* frame, S* impulse) const {
  // A normal that turned over means that the bodies changed places, which negates the impulse too.
  const S cosine = dot(3, normal.data(), frame);
  const S sign = cosine < 0 ? -1 : 1;
  // The least rotation from normal a to normal b takes a tangent f to f - (a + b) f'b / (1 + a'b).
  const S lean = sign * dot(3, friction.data(), frame) / (1 + abs(cosine));
  impulse[0] = pressure;
  for (int k = 1; k < 3; ++k) {
    const S* tangent = frame + 3 * k;
    impulse[k] = sign * (dot(3, friction.data(), tangent) - lean * dot(3, normal.data(), tangent));
  }
}

template struct CachedImpulse<float>;
template struct CachedImpulse<double>;

}  // namespace abut::detail
