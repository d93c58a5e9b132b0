# Peers for the tests and benchmarks, if they are there. The library never links them.
if(MAYDAY_TESTS)
  pkg_check_modules(wolfssl QUIET IMPORTED_TARGET wolfssl)
  pkg_check_modules(sip_peers QUIET IMPORTED_TARGET sofia-sip-ua libosip2)
endif()
if(wolfssl_FOUND)
  set_source_files_properties(crypto/test/wolfssl_test.cpp crypto/bench/mikey_sakke_bench.cpp
                              PROPERTIES COMPILE_DEFINITIONS MAYDAY_WOLFSSL)
endif()

# Each of these speaks the vocabulary of another machine than its neighbours do.
mayday_unit(second emergency/registrations.cpp first_to_answer/client_keying.cpp ibcf/ibcf.cpp priority/priority_as.cpp
            relay/group_call.cpp sip/proxy/response_context.cpp supl/set_exchange.cpp ulp/message.cpp)
mayday_unit(third first_to_answer/leg.cpp priority/signer.cpp relay/registrant.cpp relay/registrar.cpp
            sip/stack/server_transaction.cpp)
mayday_unit(fourth first_to_answer/server_call.cpp priority/verifier.cpp relay/relayed_session.cpp)
mayday_unit(fifth relay/ue_client.cpp)
mayday_unit(sip_grammar sip/parser.cpp sip/uri_grammar.cpp sip/values_grammar.cpp)

mayday_layer(reference)
target_link_libraries(mayday_reference PUBLIC mayday_statemachines Boost::json fmt::fmt
                                       pugixml::pugixml PRIVATE OpenSSL::Crypto OpenSSL::SSL PkgConfig::libsrtp2)
# Every SIP message goes through these two units.
set_source_files_properties(${CMAKE_CURRENT_BINARY_DIR}/unity/reference_sip.cpp
                            ${CMAKE_CURRENT_BINARY_DIR}/unity/reference_sip_grammar.cpp
                            PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O3>)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  # g++ clears and copies a struct of a few hundred bytes with "rep stos" and "rep movs", which are slow to start.
  target_compile_options(mayday_reference PRIVATE $<$<CXX_COMPILER_ID:GNU>:-mstringop-strategy=libcall>)
endif()
if(wolfssl_FOUND)
  target_link_libraries(reference_test PRIVATE PkgConfig::wolfssl)
  target_link_libraries(reference_bench PRIVATE PkgConfig::wolfssl)
endif()
if(sip_peers_FOUND)
  target_link_libraries(reference_bench PRIVATE PkgConfig::sip_peers)
  set_source_files_properties(sip/bench/parse_bench.cpp PROPERTIES COMPILE_DEFINITIONS MAYDAY_SIP_PEERS)
endif()
