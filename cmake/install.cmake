# Installs the library with its CMake package and its pkg-config file.
include(CMakePackageConfigHelpers)

set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/abut)
install(TARGETS abut EXPORT abutTargets)
install(DIRECTORY include/abut TYPE INCLUDE)
install(EXPORT abutTargets NAMESPACE abut:: DESTINATION ${package_dir})
write_basic_package_version_file(abutConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES cmake/abutConfig.cmake ${PROJECT_BINARY_DIR}/abutConfigVersion.cmake
        DESTINATION ${package_dir})

if(TARGET abut_soft_double)
  install(FILES $<TARGET_OBJECTS:abut_soft_double> DESTINATION ${CMAKE_INSTALL_LIBDIR}
          RENAME abut_soft_double.o)
  set(pc_soft_double "-Wl,--wrap=__aeabi_dadd,--wrap=__aeabi_dsub -l:abut_soft_double.o ")
endif()

# Relative paths, so that the file is right under any prefix chosen at install time.
set(pc_dir ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig)
file(RELATIVE_PATH pc_to_include ${pc_dir} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(cmake/abut.pc.in abut.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/abut.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
