#pragma once

#include <boost/asio/ip/address.hpp>

#include "mayday/reference/base/address.hpp"

// Between our addresses and Asio's.
namespace mayday::conformance {

template <class Protocol>
typename Protocol::endpoint endpoint_of(const Address& address) {
  boost::system::error_code ignored;
  return {boost::asio::ip::make_address(address.ip, ignored), address.port};
}

Address address_of(const auto& endpoint) {
  if (endpoint.address().is_v4()) {  // inet_ntop goes through sprintf, which shows in the cost of a datagram.
    std::string dotted;
    for (const auto byte : endpoint.address().to_v4().to_bytes())
      dotted.append(dotted.empty() ? "" : ".").append(std::to_string(byte));
    return {std::move(dotted), endpoint.port()};
  }
  const auto text = endpoint.address().to_string();
  return {text.substr(0, text.find('%')), endpoint.port()};
}

}  // namespace mayday::conformance
