include(${CMAKE_CURRENT_LIST_DIR}/unity.cmake)

function(mayday_compile_options target)
  target_compile_features(${target} PUBLIC cxx_std_20)
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wno-sign-conversion
                                           -Wno-missing-field-initializers $<$<BOOL:${MAYDAY_WERROR}>:-Werror>)
  # g++ 12 reports overlapping copies inside std::string that cannot happen (GCC bug 105329).
  target_compile_options(${target} PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-restrict>)
  if(MAYDAY_UNITY)
    # It takes a source that a unit includes for a header, whose types should not hold file-local ones.
    target_compile_options(${target} PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)
  endif()
endfunction()

# Makes the current folder the library mayday::<name>. Its headers are reachable as "mayday/<name>/..." only through
# this target, so a layer cannot include one that it does not link. Sources under test/ become <name>_test, and
# bench/*_bench.cpp become <name>_bench.
function(mayday_layer name)
  set(root ${PROJECT_BINARY_DIR}/include/${name})
  file(MAKE_DIRECTORY ${root}/mayday)
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR} ${root}/mayday/${name} SYMBOLIC)

  file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.cpp)
  set(tests ${sources})
  set(benchmarks ${sources})
  list(FILTER benchmarks INCLUDE REGEX "(^|/)bench/.*_bench.cpp")
  list(FILTER tests INCLUDE REGEX "(^|/)test/")
  list(FILTER sources EXCLUDE REGEX "(^|/)(test|bench|cli|examples)/")
  mayday_unite(${name} sources)
  mayday_unite(${name} tests)

  add_library(mayday_${name} STATIC ${sources} ${ARGN})
  add_library(mayday::${name} ALIAS mayday_${name})
  target_include_directories(mayday_${name} PUBLIC $<BUILD_INTERFACE:${root}>)
  mayday_compile_options(mayday_${name})
  if(MAYDAY_SANITIZE)
    target_link_options(mayday_${name} INTERFACE -fsanitize=address,undefined)
  endif()

  if(MAYDAY_TESTS AND tests)
    add_executable(${name}_test ${tests})
    target_link_libraries(${name}_test PRIVATE mayday_${name} GTest::gmock GTest::gtest_main rapidcheck)
    mayday_compile_options(${name}_test)
    target_compile_options(${name}_test PRIVATE -O0)
    add_test(NAME ${name} COMMAND ${name}_test --gtest_brief=1 WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
    set_tests_properties(${name} PROPERTIES ENVIRONMENT "RC_PARAMS=seed=24229")
  endif()
  if(MAYDAY_TESTS AND benchmarks)
    add_executable(${name}_bench ${benchmarks})
    target_link_libraries(${name}_bench PRIVATE mayday_${name} benchmark::benchmark_main)
    mayday_compile_options(${name}_bench)
  endif()
endfunction()
