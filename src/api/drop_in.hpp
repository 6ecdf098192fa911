// Opens each source of the drop-in, and does from the source what CMake does by flags.
#pragma once

#if __cplusplus < 201703L && !(defined(_MSVC_LANG) && _MSVC_LANG >= 201703L)
#error "Compile abut as C++17 or later: -std=c++17, or /std:c++17."
#endif

// Before any function is defined, since GCC does not inline across different options.
#include "linalg/rounding.hpp"

#ifdef __GNUC__  // What the headers offer need not be used.
#pragma GCC diagnostic ignored "-Wunused-const-variable"
#pragma GCC diagnostic ignored "-Wunused-function"
#endif

#if defined(__GNUC__) && !defined(__clang__)
#pragma GCC diagnostic ignored "-Wpsabi"
#pragma GCC optimize("no-math-errno", "no-exceptions", "no-tree-loop-distribute-patterns")
// The standard headers must agree that there are no exceptions.
#undef __cpp_exceptions
#undef __EXCEPTIONS
#if defined(ABUT_COLD) && defined(__OPTIMIZE__) && !defined(__unix__) && !defined(__APPLE__) && \
    !defined(_WIN32)
#pragma GCC optimize("Os")
#endif
#endif

#if defined(__GNUC__) && !defined(__OPTIMIZE__) && !defined(ABUT_COLD)
#pragma message("abut is not optimized, and solves many times slower: give its files -O2 or -Os.")
#endif

// abut never asks for an object's type. With weak references, RTTI links no C++ runtime or heap.
#if defined(__ELF__) && defined(__GXX_RTTI)
__asm__(".weak _ZTVN10__cxxabiv117__class_type_infoE, _ZTVN10__cxxabiv120__si_class_type_infoE");
__asm__(".weak _ZTVN10__cxxabiv121__vmi_class_type_infoE");
#endif

// What the linker's --wrap does for a whole image, the assembler does here for this file.
#include "arm/soft_double.hpp"
#if ABUT_ARM_MISROUNDS_DOUBLE
__asm__(".weakref __aeabi_dadd, __wrap___aeabi_dadd\n.weakref __aeabi_dsub, __wrap___aeabi_dsub");
#define __real___aeabi_dadd __adddf3
#endif
