// Whether this target needs soft_double.cpp. The Cortex-M0+ and M23 have other, exact routines.
#pragma once

#if defined(__ARM_EABI__) && !(defined(__ARM_FP) && (__ARM_FP & 8)) && \
    (defined(__thumb2__) || !defined(__thumb__))
#define ABUT_ARM_MISROUNDS_DOUBLE 1
#else
#define ABUT_ARM_MISROUNDS_DOUBLE 0
#endif
