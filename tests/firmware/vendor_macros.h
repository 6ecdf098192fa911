/* Macros with short names, as Arduino's cores, newlib and chip vendors' headers define them. */
#ifndef ABUT_TESTS_VENDOR_MACROS_H
#define ABUT_TESTS_VENDOR_MACROS_H

#define abs(x) ((x) > 0 ? (x) : -(x))
#define round(x) ((x) >= 0 ? (long)((x) + 0.5F) : (long)((x)-0.5F))
#define min(a, b) ((a) < (b) ? (a) : (b))
#define max(a, b) ((a) > (b) ? (a) : (b))
#define constrain(x, low, high) min(max(x, low), high)
#define sq(x) ((x) * (x))
#define bit(b) (1UL << (b))
#define radians(degrees) ((degrees)*PI / 180)
#define degrees(radians) ((radians)*180 / PI)
#define F(text) (text)
#define PI 3.14159265F
#define DEFAULT 1
#define HIGH 1
#define LOW 0
#define INPUT 0
#define OUTPUT 1
#define A0 14
#define A1 15
#define A2 16
#define A3 17
#define B0 0
#define B1 1
#define B2 2
#define B3 3
#define B00 0
#define B01 1
#define B10 2
#define B11 3
#define D0 0
#define D1 1
#define D2 2
#define D3 3
#define T0 0
#define T1 1
#define T2 2
#define T3 3

#endif /* ABUT_TESTS_VENDOR_MACROS_H */
