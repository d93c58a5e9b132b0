# CPack runs this before it makes the Debian packages.

# Where Debian wants things otherwise than a plain installation has them.
set(runtime ${CPACK_TEMPORARY_DIRECTORY}/runtime/usr/share)
if(EXISTS ${runtime}/man/man1/mayday.1)
  execute_process(COMMAND gzip -9n ${runtime}/man/man1/mayday.1 COMMAND_ERROR_IS_FATAL ANY)
  file(RENAME ${runtime}/zsh/site-functions ${runtime}/zsh/vendor-completions)
endif()
file(INSTALL ${runtime}/doc/mayday/copyright MESSAGE_NEVER
     DESTINATION ${CPACK_TEMPORARY_DIRECTORY}/development/usr/share/doc/libmayday-dev)

# CPack's own search for dependencies starts a program for each of several hundred files, and only one has any.
set(scratch ${CPACK_TOPLEVEL_DIRECTORY}/shlibdeps)
file(WRITE ${scratch}/debian/control "")
execute_process(COMMAND dpkg-shlibdeps -O ${CPACK_TEMPORARY_DIRECTORY}/runtime/usr/bin/mayday WORKING_DIRECTORY ${scratch}
                OUTPUT_VARIABLE found OUTPUT_STRIP_TRAILING_WHITESPACE COMMAND_ERROR_IS_FATAL ANY)
string(REPLACE "shlibs:Depends=" "" CPACK_DEBIAN_RUNTIME_PACKAGE_DEPENDS "${found}")
