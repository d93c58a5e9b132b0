# Builds the pages' styles and scripts, the code that the specification shows, and the SIPp runner into the library.
file(GLOB_RECURSE embedded_inputs CONFIGURE_DEPENDS ${CMAKE_CURRENT_LIST_DIR}/assets/* ${PROJECT_SOURCE_DIR}/vectors/*
     ${PROJECT_SOURCE_DIR}/statemachines/*.[ch]pp ${PROJECT_SOURCE_DIR}/reference/*.[ch]pp)
set(embedded ${CMAKE_CURRENT_BINARY_DIR}/generated/embedded.cpp)
add_custom_command(
  OUTPUT ${embedded}
  COMMAND Python3::Interpreter ${CMAKE_CURRENT_LIST_DIR}/embed.py ${embedded}
  DEPENDS ${CMAKE_CURRENT_LIST_DIR}/embed.py ${PROJECT_SOURCE_DIR}/conformance/kit/sipp/run.sh ${embedded_inputs}
  COMMENT "Embedding styles, scripts and code for the HTML pages")
target_sources(mayday_conformance PRIVATE ${embedded})
