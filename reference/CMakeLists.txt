mayday_layer(reference)
target_link_libraries(mayday_reference PUBLIC mayday_statemachines Boost::json fmt::fmt
                                       pugixml::pugixml PRIVATE OpenSSL::Crypto OpenSSL::SSL PkgConfig::libsrtp2)

# wolfSSL is a peer for the tests and benchmarks, if it is there. The library never links it.
if(MAYDAY_TESTS)
  pkg_check_modules(wolfssl QUIET IMPORTED_TARGET wolfssl)
endif()
if(wolfssl_FOUND)
  target_link_libraries(reference_test PRIVATE PkgConfig::wolfssl)
  target_link_libraries(reference_bench PRIVATE PkgConfig::wolfssl)
  set_source_files_properties(crypto/test/wolfssl_test.cpp crypto/bench/mikey_sakke_bench.cpp
                              PROPERTIES COMPILE_DEFINITIONS MAYDAY_WOLFSSL)
endif()
