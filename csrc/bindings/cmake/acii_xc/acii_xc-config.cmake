# find_package(acii_xc) gives the target acii_xc::acii_xc, and acii_xc::fortran if Fortran is enabled.
get_filename_component(_acii_xc_prefix "${CMAKE_CURRENT_LIST_DIR}/../../.." ABSOLUTE)

if(NOT TARGET acii_xc::acii_xc)
  add_library(acii_xc::acii_xc SHARED IMPORTED)
  set_target_properties(acii_xc::acii_xc PROPERTIES
    IMPORTED_LOCATION "${_acii_xc_prefix}/lib/libacii_xc${CMAKE_SHARED_LIBRARY_SUFFIX}"
    INTERFACE_INCLUDE_DIRECTORIES "${_acii_xc_prefix}/include")
endif()

# A .mod file suits only the compiler that made it, so the project builds the module itself.
if(CMAKE_Fortran_COMPILER_LOADED AND NOT TARGET acii_xc::fortran)
  add_library(acii_xc_fortran STATIC EXCLUDE_FROM_ALL "${_acii_xc_prefix}/include/acii_xc.f90")
  set_target_properties(acii_xc_fortran PROPERTIES
    Fortran_MODULE_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}/acii_xc_modules"
    POSITION_INDEPENDENT_CODE ON)
  target_include_directories(acii_xc_fortran INTERFACE "${CMAKE_CURRENT_BINARY_DIR}/acii_xc_modules")
  target_link_libraries(acii_xc_fortran PUBLIC acii_xc::acii_xc)
  add_library(acii_xc::fortran ALIAS acii_xc_fortran)
endif()

unset(_acii_xc_prefix)
