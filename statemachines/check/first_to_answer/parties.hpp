#pragma once

#include "mayday/statemachines/check/first_to_answer/world.hpp"

// One step of the server or of a client: the shipped machines, with their effects turned into messages and timers.
namespace mayday::machines::check::first_to_answer {

inline constexpr std::array<const char*, kinds> captions{
    "INVITE", "1xx INVITE", "200 INVITE", "4xx INVITE",           "CANCEL",     "ACK",
    "BYE",    "UPDATE",     "200 UPDATE", "488 UPDATE, redirect", "488 UPDATE", "INFO, redirect"};

/// `what` is a Kind that has arrived with `key`, or a Local.
void step_server(World& world, std::size_t link, unsigned what, Key key, Log* log);
void step_client(World& world, std::size_t link, unsigned what, Key key, Log* log);

}  // namespace mayday::machines::check::first_to_answer
