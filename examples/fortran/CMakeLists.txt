# cmake -B build -Dacii_xc_DIR="$(acii-xc config --cmake-dir)" && cmake --build build
cmake_minimum_required(VERSION 3.16)
project(hydrogen Fortran)

find_package(acii_xc REQUIRED)
add_executable(hydrogen hydrogen.f90)
target_link_libraries(hydrogen PRIVATE acii_xc::fortran)
