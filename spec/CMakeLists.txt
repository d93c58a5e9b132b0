file(GLOB data CONFIGURE_DEPENDS */*.json)
set(generated ${CMAKE_CURRENT_BINARY_DIR}/generated)
set(headers ${data})
list(TRANSFORM headers REPLACE "^.*/([^/]+)/[^/]+$" "${generated}/mayday/spec/ids/\\1.hpp")
list(REMOVE_DUPLICATES headers)
add_custom_command(
  OUTPUT ${headers} ${generated}/catalogue_data.cpp
  COMMAND Python3::Interpreter ${CMAKE_CURRENT_SOURCE_DIR}/generate.py catalogue ${generated}
  DEPENDS generate.py ${data}
  COMMENT "Generating the requirement catalogue")

mayday_layer(spec ${headers} ${generated}/catalogue_data.cpp)
target_include_directories(mayday_spec PUBLIC $<BUILD_INTERFACE:${generated}>)
