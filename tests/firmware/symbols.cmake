# What must not be in a linked image.

set(heap "^_?_?(malloc|calloc|realloc|free|memalign|sbrk)(_r)?$|^operator (new|delete)")
set(throwing "^__cxa_(throw|rethrow|allocate_exception)$|^std::__throw_|^_Unwind_|^__gxx_personality")
set(software_double "^__aeabi_(c?d[a-z0-9]+|[a-z]+2d)$|^__[a-z]+df[a-z0-9]*$")

set(lacks ${CMAKE_CURRENT_SOURCE_DIR}/lacks_symbols.sh)
get_property(float_images GLOBAL PROPERTY abut_float_images)
get_property(double_images GLOBAL PROPERTY abut_double_images)
add_test(NAME "no heap" COMMAND ${lacks} ${heap} ${float_images} ${double_images})
add_test(NAME "no throw" COMMAND ${lacks} ${throwing} ${float_images} ${double_images})
add_test(NAME "no software double" COMMAND ${lacks} ${software_double} ${float_images})

# The same checks must find each offence in an image that commits them all. It is not called .elf,
# since it is no image of abut.
add_executable(offender offender.cpp)
set_target_properties(offender PROPERTIES SUFFIX .out RUNTIME_OUTPUT_DIRECTORY .)
target_compile_options(offender PRIVATE -fexceptions)
target_link_options(offender PRIVATE --specs=nosys.specs)
function(abut_must_find name pattern image finding)
  add_test(NAME "the check finds ${name}" COMMAND sh -c "\"$@\"; echo status $?" sh ${lacks}
           ${pattern} $<TARGET_FILE:${image}>)
  set_tests_properties("the check finds ${name}" PROPERTIES PASS_REGULAR_EXPRESSION
                       "must not have:.*${finding}.*status 1")
endfunction()
foreach(symbol malloc free sbrk "operator new")
  abut_must_find(${symbol} ${heap} offender ${symbol})
endforeach()
abut_must_find(throw ${throwing} offender __cxa_throw)
if(NOT ABUT_DOUBLE_IN_HARDWARE)
  abut_must_find("software double" ${software_double} offender __aeabi_dmul)
endif()

# A method or a kind of problem that is not used is not linked. abut_solve uses them all, so each
# name is also looked for there, in case it goes out of date.
set(other_kinds FrictionIndexConditions ConeConditions FunctionMap)
set(other_methods HomogeneousMethod SemismoothNewtonMethod QpcompMethod)
foreach(name DefaultMethod FullNewtonMethod PgipMethod ${other_kinds} ${other_methods})
  abut_must_find(${name} ${name} probe_c_any_${precision} ${name})
endforeach()
abut_must_find(BandSystem BandSystem probe_solver_banded_${precision} BandSystem)
string(JOIN "|" unused BandSystem ${other_kinds} ${other_methods})
add_test(NAME "Solver links only what it uses" COMMAND ${lacks} ${unused}
         $<TARGET_FILE:probe_solver_${precision}> $<TARGET_FILE:probe_c_lcp_${precision}>)
add_test(NAME "Lemke links only what it uses" COMMAND ${lacks}
         "${unused}|DefaultMethod|FullNewtonMethod|PgipMethod" $<TARGET_FILE:probe_lemke_${precision}>)
