file(GLOB_RECURSE traced CONFIGURE_DEPENDS ../statemachines/*.[ch]pp ../reference/*.[ch]pp ../spec/*.json)
set(sites ${CMAKE_CURRENT_BINARY_DIR}/generated/sites.cpp)
add_custom_command(
  OUTPUT ${sites}
  COMMAND Python3::Interpreter ${PROJECT_SOURCE_DIR}/spec/generate.py sites ${sites}
  DEPENDS ../spec/generate.py ${traced}
  COMMENT "Finding where the code names each requirement")

set(places MAYDAY_VERSION="${PROJECT_VERSION}" MAYDAY_BIN_TO_DATA="${mayday_bin_to_data}"
           MAYDAY_CHECKOUT="${PROJECT_SOURCE_DIR}")
set_source_files_properties(support/installation.cpp PROPERTIES COMPILE_DEFINITIONS "${places}")
mayday_layer(conformance ${sites})
target_link_libraries(mayday_conformance PUBLIC mayday_reference Threads::Threads PRIVATE OpenSSL::SSL)

file(GLOB commands CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} cli/*.cpp)
mayday_unit(models cli/check_command.cpp)
mayday_unit(passport cli/passport_command.cpp)
mayday_unite(conformance commands)
add_executable(mayday ${commands})
target_link_libraries(mayday PRIVATE mayday_conformance CLI11::CLI11)
set_target_properties(mayday PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
mayday_compile_options(mayday)
include(report/embed.cmake)
mayday_describe(mayday)
add_executable(mayday::mayday ALIAS mayday)

if(MAYDAY_TESTS)
  add_executable(forwarder bench/forwarder.cpp)
  target_link_libraries(forwarder PRIVATE mayday_reference)
  mayday_compile_options(forwarder)
  # It has a project of its own; this holds it to our warnings and checks.
  add_library(example_consumer OBJECT examples/consumer/consumer.cpp)
  target_link_libraries(example_consumer PRIVATE mayday_conformance)
  target_compile_definitions(example_consumer PRIVATE VECTORS="${PROJECT_SOURCE_DIR}/vectors")
  mayday_compile_options(example_consumer)

  # Debian's pytest and jsonschema belong to this interpreter, whichever comes first on the PATH.
  # The tests on the wire mostly sleep, so several run at once.
  add_test(NAME end-to-end COMMAND /usr/bin/python3 -m pytest -p no:cacheprovider -n 3 --dist loadfile -rs
                                   ${CMAKE_CURRENT_SOURCE_DIR}/test)
  set(patience 2400)
  if(MAYDAY_SANITIZE)
    set(patience 9600)
  endif()
  set_tests_properties(end-to-end PROPERTIES TIMEOUT ${patience} ENVIRONMENT
                       "MAYDAY_BINARY=$<TARGET_FILE:mayday>;PYTHONDONTWRITEBYTECODE=1")
endif()
