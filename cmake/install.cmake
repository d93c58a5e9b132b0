include(CMakePackageConfigHelpers)

# runtime: the command and its data. That keeps the checkout's layout, so that the paths in the examples and the links in
# the docs hold.
install(TARGETS mayday EXPORT mayday COMPONENT runtime)
install(DIRECTORY vectors docs DESTINATION ${mayday_data} COMPONENT runtime)
install(FILES README.md LICENSE DESTINATION ${mayday_data} COMPONENT runtime)
install(DIRECTORY conformance/examples DESTINATION ${mayday_data}/conformance COMPONENT runtime
        PATTERN __pycache__ EXCLUDE
        REGEX "\\.(sh|py)$" PERMISSIONS OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ
                                        WORLD_EXECUTE)
install(FILES cmake/copyright DESTINATION ${CMAKE_INSTALL_DOCDIR} COMPONENT runtime)

# development: the libraries, their headers, and what find_package reads.
foreach(layer IN ITEMS spec statemachines reference conformance)
  set_target_properties(mayday_${layer} PROPERTIES EXPORT_NAME ${layer})
  install(TARGETS mayday_${layer} EXPORT mayday COMPONENT development INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
  file(GLOB_RECURSE headers CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR} ${layer}/*.hpp)
  list(FILTER headers EXCLUDE REGEX "/(test|bench|cli|examples)/")
  foreach(header IN LISTS headers)
    cmake_path(GET header PARENT_PATH folder)
    install(FILES ${header} DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/mayday/${folder} COMPONENT development)
  endforeach()
endforeach()
install(DIRECTORY ${PROJECT_BINARY_DIR}/spec/generated/mayday DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}
        COMPONENT development FILES_MATCHING PATTERN *.hpp)

set(package ${CMAKE_INSTALL_LIBDIR}/cmake/mayday)
install(EXPORT mayday NAMESPACE mayday:: FILE mayday-targets.cmake DESTINATION ${package} COMPONENT development)
configure_package_config_file(cmake/mayday-config.cmake.in package/mayday-config.cmake INSTALL_DESTINATION ${package}
                              PATH_VARS mayday_data)
write_basic_package_version_file(package/mayday-config-version.cmake COMPATIBILITY SameMinorVersion)
install(FILES ${PROJECT_BINARY_DIR}/package/mayday-config.cmake ${PROJECT_BINARY_DIR}/package/mayday-config-version.cmake
        DESTINATION ${package} COMPONENT development)

# vectors: only for the archive.
install(DIRECTORY vectors DESTINATION . COMPONENT vectors EXCLUDE_FROM_ALL)
install(FILES LICENSE DESTINATION . COMPONENT vectors EXCLUDE_FROM_ALL)
install(DIRECTORY docs DESTINATION . COMPONENT vectors EXCLUDE_FROM_ALL FILES_MATCHING PATTERN *.md)
