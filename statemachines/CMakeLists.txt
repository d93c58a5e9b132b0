mayday_layer(statemachines)
target_link_libraries(mayday_statemachines PUBLIC mayday_spec Boost::headers)
