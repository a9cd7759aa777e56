# cmake -S . -B build -DCMAKE_PREFIX_PATH=DIR && cmake --build build

cmake_minimum_required(VERSION 3.16)
project(labfmt_examples C)
set(CMAKE_C_STANDARD 99)

find_package(labfmt 0.1 REQUIRED)

add_executable(record record.c)
target_link_libraries(record labfmt::labfmt $<$<BOOL:${UNIX}>:m>)

add_executable(edit edit.c)
target_link_libraries(edit labfmt::static)
