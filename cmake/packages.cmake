# "cpack --config build/CPackConfig.cmake" makes the Debian packages and the archive of vectors.
set(CPACK_GENERATOR DEB TGZ)
set(CPACK_SOURCE_GENERATOR "")
set(CPACK_PROJECT_CONFIG_FILE ${CMAKE_CURRENT_LIST_DIR}/package_kinds.cmake)
set(CPACK_PACKAGE_VENDOR "The mayday authors")
set(CPACK_PACKAGE_CONTACT "The mayday authors" CACHE STRING "The Maintainer of the Debian packages")
set(CPACK_RESOURCE_FILE_LICENSE ${PROJECT_SOURCE_DIR}/LICENSE)
set(CPACK_STRIP_FILES ON)
set(CPACK_VERBATIM_VARIABLES ON)
set(CPACK_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ
                                                WORLD_EXECUTE)

set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_RUNTIME_PACKAGE_NAME mayday)
set(CPACK_DEBIAN_RUNTIME_PACKAGE_SECTION net)
set(CPACK_DEBIAN_RUNTIME_PACKAGE_SUGGESTS "python3, sip-tester, wireshark")
set(CPACK_DEBIAN_RUNTIME_DESCRIPTION "The mayday command, with its vectors, examples and documentation.")
set(CPACK_DEBIAN_DEVELOPMENT_PACKAGE_NAME libmayday-dev)
set(CPACK_DEBIAN_DEVELOPMENT_PACKAGE_SECTION libdevel)
set(CPACK_DEBIAN_DEVELOPMENT_DESCRIPTION "The static libraries and headers, for find_package(mayday).")
set(boost ${Boost_VERSION_MAJOR}.${Boost_VERSION_MINOR})
string(JOIN ", " CPACK_DEBIAN_DEVELOPMENT_PACKAGE_DEPENDS "mayday (= ${PROJECT_VERSION})" libboost${boost}-dev
       libboost-json${boost}-dev libssl-dev libfmt-dev libpugixml-dev libsrtp2-dev pkg-config)

include(CPack)
