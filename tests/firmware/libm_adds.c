/* A program in which abut is used in float, and only libm adds doubles. It must link. */
#include <abut/abut.h>
#include <math.h>

int main(void) {
  const volatile double one = 1;
  return abut_default_optionsf().max_iterations > 0 && exp(one) > 2.7 ? 0 : 1;
}
