# A program of your own on mayday's libraries; see docs/install.md.
cmake_minimum_required(VERSION 3.25)
project(consumer LANGUAGES CXX)

set(MAYDAY_GIT_URL "" CACHE STRING "Build mayday from this repository, in place of using an installed one")
set(MAYDAY_GIT_TAG main CACHE STRING "Its branch, tag or commit")
if(MAYDAY_GIT_URL)
  include(FetchContent)
  FetchContent_Declare(mayday GIT_REPOSITORY ${MAYDAY_GIT_URL} GIT_TAG ${MAYDAY_GIT_TAG})
  FetchContent_MakeAvailable(mayday)
else()
  find_package(mayday 0.1 REQUIRED)
endif()

add_executable(consumer consumer.cpp)
target_link_libraries(consumer PRIVATE mayday::conformance)
target_compile_definitions(consumer PRIVATE "VECTORS=\"${mayday_VECTORS_DIR}\"")
