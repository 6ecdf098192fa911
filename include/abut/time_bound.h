/* A solve executes at most A + B * work instructions, besides those of the caller's callbacks.
 * tests/firmware/time_bound.cpp checks these on each core, built by GCC 12 at -O2. On a core where
 * they have not been measured they are undefined. */
#ifndef ABUT_TIME_BOUND_H
#define ABUT_TIME_BOUND_H

/* platform/time_bound.h is for ports, which measure for themselves, so it asks on any core. */
#if (defined(__ARM_ARCH_7EM__) && defined(__ARM_FP)) || defined(ABUT_PLATFORM_TIME_BOUND_H)
#if defined(__ARM_FP) && (__ARM_FP & 8) /* Cortex-M7: float and double */
#define ABUT_TIME_BOUND_A 2000
#define ABUT_TIME_BOUND_B 10
#else /* Cortex-M4F: float */
#define ABUT_TIME_BOUND_A 1800
#define ABUT_TIME_BOUND_B 9
#endif
#endif

#endif /* ABUT_TIME_BOUND_H */
