# Where the program finds its data. The prefix is not compiled in, so an installation can be moved.
if(MAYDAY_INSTALL)
  include(GNUInstallDirs)
  set(mayday_data ${CMAKE_INSTALL_DATADIR}/mayday)
  file(RELATIVE_PATH mayday_bin_to_data ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_DATADIR}/mayday)
else()
  set(mayday_bin_to_data ../share/mayday)
endif()

# In a build tree, a link beside each program leads to the vectors.
foreach(folder IN ITEMS ${CMAKE_BINARY_DIR} ${PROJECT_BINARY_DIR} ${PROJECT_BINARY_DIR}/conformance ${PROJECT_BINARY_DIR}/fuzz)
  file(MAKE_DIRECTORY ${folder})
  file(CREATE_LINK ${PROJECT_SOURCE_DIR}/vectors ${folder}/mayday-vectors SYMBOLIC)
endforeach()

# As after find_package(mayday), for a project that has this one as a subdirectory.
set(mayday_VECTORS_DIR ${PROJECT_SOURCE_DIR}/vectors CACHE INTERNAL "The folder of mayday's vectors")

# Has the command `target` write its manual page and completions whenever it is linked, so that they cannot be stale.
function(mayday_describe target)
  if(NOT MAYDAY_INSTALL OR CMAKE_CROSSCOMPILING OR MAYDAY_FUZZ)
    return()
  endif()
  set(folder ${PROJECT_BINARY_DIR}/described)
  file(MAKE_DIRECTORY ${folder})
  add_custom_command(
    TARGET ${target} POST_BUILD
    COMMAND ${target} manual > ${folder}/mayday.1
    COMMAND ${target} completion bash > ${folder}/mayday
    COMMAND ${target} completion zsh > ${folder}/_mayday
    COMMAND ${target} completion fish > ${folder}/mayday.fish
    BYPRODUCTS ${folder}/mayday.1 ${folder}/mayday ${folder}/_mayday ${folder}/mayday.fish)
  install(FILES ${folder}/mayday.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1 COMPONENT runtime)
  install(FILES ${folder}/mayday DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions COMPONENT runtime)
  install(FILES ${folder}/_mayday DESTINATION ${CMAKE_INSTALL_DATADIR}/zsh/site-functions COMPONENT runtime)
  install(FILES ${folder}/mayday.fish DESTINATION ${CMAKE_INSTALL_DATADIR}/fish/vendor_completions.d COMPONENT runtime)
endfunction()
