/* The constants of <abut/time_bound.h> under short names, on any core. */
#ifndef ABUT_PLATFORM_TIME_BOUND_H
#define ABUT_PLATFORM_TIME_BOUND_H

#include "../include/abut/time_bound.h"

#define TIME_BOUND_A ABUT_TIME_BOUND_A
#define TIME_BOUND_B ABUT_TIME_BOUND_B

#endif /* ABUT_PLATFORM_TIME_BOUND_H */
