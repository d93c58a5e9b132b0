# What planted.py needs. None of it reaches a library or the mayday command.
foreach(name mcptt pcscf proxies relay supl)
  target_link_libraries(fuzz_${name} PRIVATE fuzz_mutant_part)
endforeach()

# The target `packets` again, with a copy of the reader of TLS messages that believes a length.
set(original ${PROJECT_SOURCE_DIR}/reference/crypto/tls_messages.cpp)
set(copy ${CMAKE_CURRENT_BINARY_DIR}/planted/tls_messages.cpp)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${original})
file(READ ${original} text)
string(REPLACE "return taken;" "return {taken.data(), count};" text "${text}")
file(CONFIGURE OUTPUT ${copy} CONTENT "${text}" @ONLY)

add_executable(planted_packets EXCLUDE_FROM_ALL ${copy})
mayday_fuzz_options(planted_packets)
target_link_libraries(planted_packets PRIVATE fuzz_packets_part fuzz_data_part ${engine})
# The first definition counts, and the copy comes before the library.
target_link_options(planted_packets PRIVATE LINKER:--allow-multiple-definition)
