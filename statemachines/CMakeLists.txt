mayday_unit(second emergency/registered.cpp sip/non_invite_client.cpp sip/non_invite_server.cpp)
mayday_unit(third emergency/unregistered.cpp)
mayday_unit(session_model check/ibcf/session_model.cpp)
mayday_unit(signed_priority_model check/priority/signed_priority_model.cpp)

mayday_layer(statemachines)
target_link_libraries(mayday_statemachines PUBLIC mayday_spec Boost::headers)
