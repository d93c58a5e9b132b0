# How the libraries are built for fuzzing. `conformance` becomes the library that has the readers of that layer.
if(NOT engine)
  set(conformance mayday_conformance)
  return()
endif()

set(layer ${PROJECT_SOURCE_DIR}/conformance)
file(GLOB_RECURSE readers CONFIGURE_DEPENDS RELATIVE ${layer} ${layer}/audit/*.cpp ${layer}/capture/*.cpp
     ${layer}/vectors/*.cpp)
list(FILTER readers EXCLUDE REGEX "/(test|bench)/")
foreach(source IN LISTS readers)
  get_source_file_property(group ${layer}/${source} DIRECTORY ${layer} UNITY_GROUP)
  if(group)
    mayday_unit(${group} ${source})
  endif()
endforeach()
set(others adapter/adapter_server.cpp adapter/protocol.cpp drivers/declaration.cpp drivers/target.cpp
           run/inert.cpp run/known_failures.cpp supl/steps.cpp support/files.cpp)
mayday_unit(others ${others})
list(APPEND readers ${others})
mayday_unite(conformance readers)
if(NOT MAYDAY_UNITY)
  list(TRANSFORM readers PREPEND ${layer}/)
endif()
get_source_file_property(definitions ${layer}/support/installation.cpp DIRECTORY ${layer} COMPILE_DEFINITIONS)
set_source_files_properties(${layer}/support/installation.cpp PROPERTIES COMPILE_DEFINITIONS "${definitions}")

set(conformance fuzz_conformance)
add_library(fuzz_conformance STATIC ${readers} ${layer}/support/installation.cpp)
target_include_directories(fuzz_conformance PUBLIC ${PROJECT_BINARY_DIR}/include/conformance)
target_link_libraries(fuzz_conformance PUBLIC mayday::reference)
mayday_compile_options(fuzz_conformance)

if(NOT MAYDAY_FUZZ)
  return()
endif()

# One build fuzzes and counts lines. A profile is written only where LLVM_PROFILE_FILE asks for one, and with these
# two paths ccache shares the objects between checkouts.
foreach(library mayday_reference fuzz_conformance)
  target_compile_options(${library} PRIVATE -fprofile-instr-generate=/dev/null -fcoverage-mapping
                                            -fcoverage-compilation-dir=.)
  target_link_options(${library} INTERFACE -fprofile-instr-generate=/dev/null)
  # ASan cannot see an index that is beyond a view, but within the message.
  target_compile_definitions(${library} PUBLIC _GLIBCXX_ASSERTIONS)
endforeach()

# The tables and the model checker never see a byte of input, and are the slowest to instrument.
if(NOT MAYDAY_TESTS)
  target_compile_options(mayday_statemachines PRIVATE -fno-sanitize=all -O0 -g0)
  target_compile_options(mayday_spec PRIVATE -fno-sanitize=all -O0 -g0)
endif()
