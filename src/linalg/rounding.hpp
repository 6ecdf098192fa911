// Makes the compiler round each operation alone and as written, or stops the build. It holds for
// the rest of the translation unit.
#pragma once

#include <cfloat>

#if defined(__FAST_MATH__) || defined(__ASSOCIATIVE_MATH__) || defined(__RECIPROCAL_MATH__) || \
    defined(__NO_SIGNED_ZEROS__) || (defined(__FINITE_MATH_ONLY__) && __FINITE_MATH_ONLY__) || \
    defined(_M_FP_FAST)
#error \
    "Compile abut without -ffast-math, -Ofast, /fp:fast or their parts: they remove its checks for NaN and its bounds on rounding."
#endif
#if FLT_EVAL_METHOD == 1 || FLT_EVAL_METHOD == 2
#error "abut needs each operation rounded to its own type. On 32-bit x86 add -msse2 -mfpmath=sse."
#endif
static_assert(sizeof(0.1) == 8,
              "abut needs a 64-bit double. Compile it without -fsingle-precision-constant.");

// A fused multiply-add rounds once where other targets round twice.
#if defined(__clang__)
#pragma clang fp contract(off)
#if __clang_major__ >= 13  // It has no macro for -fassociative-math.
#pragma clang fp reassociate(off)
#endif
#elif defined(_MSC_VER)
#pragma fp_contract(off)
#elif defined(__GNUC__)
#ifndef ABUT_COMPILED_WITHOUT_CONTRACTION  // The flag is better: a pragma can hinder inlining.
#pragma GCC optimize("fp-contract=off")
#endif
// GCC 12's vectorizer fuses products with alternating signs, as in a rotation, all the same.
#if defined(__FMA__) || defined(__FMA4__) || defined(__AVX512F__) || defined(__ARM_FEATURE_COMPLEX)
#pragma GCC optimize("fp-contract=off", "no-tree-loop-vectorize", "no-tree-slp-vectorize")
#endif
#elif !defined(ABUT_COMPILED_WITHOUT_CONTRACTION)
#error \
    "Turn off this compiler's fused multiply-add for abut, then define ABUT_COMPILED_WITHOUT_CONTRACTION."
#endif
