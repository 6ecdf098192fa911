/* The plant of both control loops: a tray on six feet, on a floor that is knocked now and then.
 * It heaves, rolls and pitches. The unknowns are the feet's impulses over one tick. */
#ifndef ABUT_EXAMPLES_TRAY_H
#define ABUT_EXAMPLES_TRAY_H

/* NOLINTBEGIN(modernize-*): this header is C. */
#ifdef __cplusplus
extern "C" {
#endif

enum { TRAY_FEET = 6, TRAY_HERTZ = 1000, TRAY_TICKS = 1000 };

/* This tick's problem. M is symmetric, TRAY_FEET by TRAY_FEET. */
void tray_problem(float* M, float* q);

/* Applies the impulses, and moves on by one tick. */
void tray_apply(const float* impulses);

/* Whether the tray stands still on the floor, and never sank into it. */
int tray_is_at_rest(void);

#ifdef __cplusplus
}
#endif
/* NOLINTEND(modernize-*) */

#endif /* ABUT_EXAMPLES_TRAY_H */
