# The flash that Lemke and Solver add to the least program that uses them, and its limits.
foreach(method nothing Lemke Solver ActiveSetOnly)
  add_executable(least_${method} least.cpp)
  target_link_libraries(least_${method} PRIVATE abut::abut abut_platform)
  abut_warnings(least_${method})
  if(method STREQUAL ActiveSetOnly)
    target_compile_definitions(least_${method} PRIVATE METHOD=Solver SETTING=${method})
  elseif(NOT method STREQUAL nothing)
    target_compile_definitions(least_${method} PRIVATE METHOD=${method})
  endif()
endforeach()

set(lemke_limit none)
if(CMAKE_BUILD_TYPE STREQUAL MinSizeRel)
  set(lemke_limit 10240)
endif()
add_test(NAME flash COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/run_image.sh ${reports}/flash.txt
         ${CMAKE_CURRENT_SOURCE_DIR}/flash_limits.sh $<TARGET_FILE:least_nothing>
         Lemke $<TARGET_FILE:least_Lemke> ${lemke_limit} Solver $<TARGET_FILE:least_Solver> 31360
         ActiveSetOnly $<TARGET_FILE:least_ActiveSetOnly> 12288)
