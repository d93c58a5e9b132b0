mayday_layer(reference)
target_link_libraries(mayday_reference PUBLIC mayday_statemachines Boost::json fmt::fmt
                                       pugixml::pugixml PRIVATE OpenSSL::Crypto OpenSSL::SSL)
