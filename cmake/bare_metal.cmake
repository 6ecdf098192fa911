# How the library is compiled for a microcontroller, where flash is as scarce as time.
if(NOT CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  return()
endif()

# A small C library's memset and memcpy go byte by byte, so short loops must not become calls.
target_compile_options(abut PRIVATE -fno-tree-loop-distribute-patterns)

# GCC's linker plugin finds the intermediate code by itself, so the user's link needs no flag. The
# objects also hold plain code, so a link with -fno-lto works too.
option(ABUT_LTO "Optimize abut as a whole when the firmware is linked" ON)
if(ABUT_LTO)
  target_compile_options(abut PRIVATE -ffat-lto-objects
    $<IF:$<VERSION_LESS:$<CXX_COMPILER_VERSION>,10>,-flto,-flto=auto>)
endif()

set_source_files_properties(${cold_sources} PROPERTIES COMPILE_OPTIONS
                            $<$<OR:$<BOOL:${ABUT_OPTIMIZE}>,$<NOT:$<CONFIG:Debug>>>:-Os>)

# Each of these passes costs bytes on Thumb even at -Os, by measurement with GCC 12.
target_compile_options(abut PRIVATE $<$<CONFIG:MinSizeRel>:-fno-caller-saves -fno-forward-propagate
  -fno-if-conversion -fno-move-loop-invariants -fno-reorder-blocks -fno-schedule-insns2
  -fno-ssa-phiopt -fno-tree-dominator-opts>)
target_compile_definitions(abut PRIVATE $<$<CONFIG:MinSizeRel>:ABUT_LEAST_FLASH>)

include(CheckCXXSourceCompiles)
check_cxx_source_compiles("#include \"${CMAKE_CURRENT_SOURCE_DIR}/arm/soft_double.hpp\"
                           static_assert(ABUT_ARM_MISROUNDS_DOUBLE, \"\");
                           int main() {}" ABUT_ARM_MISROUNDS_DOUBLE_FOUND)
if(ABUT_ARM_MISROUNDS_DOUBLE_FOUND)
  # The correction is linked as an object. From the archive it would be missed whenever the first
  # to add doubles is a library that comes later, such as libm.
  add_library(abut_soft_double OBJECT arm/soft_double.cpp)
  target_compile_options(abut_soft_double PRIVATE -O2 -fno-lto -fno-exceptions -ffunction-sections)
  abut_warnings(abut_soft_double)
  set(object ${CMAKE_INSTALL_LIBDIR}/abut_soft_double.o)
  if(NOT IS_ABSOLUTE ${object})
    set(object $<INSTALL_PREFIX>/${object})
  endif()
  target_sources(abut PRIVATE $<TARGET_OBJECTS:abut_soft_double>)
  target_link_libraries(abut INTERFACE $<BUILD_INTERFACE:$<TARGET_OBJECTS:abut_soft_double>>
                                       $<INSTALL_INTERFACE:${object}>)
  target_link_options(abut INTERFACE LINKER:--wrap=__aeabi_dadd,--wrap=__aeabi_dsub)
endif()
