/* A solve executes at most A + B * work instructions, besides those of the caller's callbacks.
 * tests/firmware/time_bound.cpp checks these on each core, built by GCC 12 at -O2. */
#ifndef ABUT_PLATFORM_TIME_BOUND_H
#define ABUT_PLATFORM_TIME_BOUND_H

#if defined(__ARM_FP) && (__ARM_FP & 8) /* Cortex-M7: float and double */
#define TIME_BOUND_A 2000
#define TIME_BOUND_B 10
#else /* Cortex-M4F: float */
#define TIME_BOUND_A 1800
#define TIME_BOUND_B 9
#endif

#endif /* ABUT_PLATFORM_TIME_BOUND_H */
