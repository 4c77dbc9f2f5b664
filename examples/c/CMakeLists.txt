# cmake -B build -Dacii_xc_DIR="$(acii-xc config --cmake-dir)" && cmake --build build
cmake_minimum_required(VERSION 3.16)
project(hydrogen C)

find_package(acii_xc REQUIRED)
add_executable(hydrogen hydrogen.c)
target_link_libraries(hydrogen PRIVATE acii_xc::acii_xc m)
