#include "mayday/conformance/drivers/preflight.hpp"

#include <cerrno>
#include <set>
#include <system_error>

#include <fmt/core.h>

#include "mayday/conformance/drivers/probe.hpp"
#include "mayday/conformance/supl/steps.hpp"
#include "mayday/conformance/support/files.hpp"
#include "mayday/reference/base/random.hpp"
#include "mayday/reference/base/text.hpp"

namespace mayday::conformance {
namespace {

// TCP sends its first SYN again after a second.
constexpr Time least_connect_time{1500};

std::string system_words(int error) { return std::generic_category().message(error); }

int binding_error(const Address& address) {
  const int error = try_bind(address, Transport::udp);
  return error != 0 ? error : try_bind(address, Transport::tcp);
}

const Address& destination_of(const std::string& peer, const Target& target) {
  const auto& stage = target.stage;
  return stage.cast.product.at(stage.send_to.contains(peer) ? stage.send_to.at(peer) : target.role());
}

Diagnosis out_of_reach(const std::string& from_ip, const Address& to, int error) {
  return {Diagnosis::Kind::fault,
          fmt::format("there is no route from {} to {} ({})", from_ip, to.text(), system_words(error)),
          "check the product's address, that its host is up, and the routes and firewall of this machine"};
}

Diagnosis refusal(std::string_view transport, const Address& to) {
  return {Diagnosis::Kind::fault, fmt::format("{} {} is refused: nothing listens there", transport, to.text()),
          fmt::format(R"(start the product or correct "product"; if it has no {}, leave that out of "transports")",
                      transport)};
}

// RFC 3261 16.3: a proxy does not forward a request whose Max-Forwards is 0. SUPL has no harmless question.
ProbeReply ask_over_udp(const Target& target, const std::string& from_ip, const Address& to) {
  const auto token = Random(system_entropy()).token();
  const auto options = fmt::format(
      "OPTIONS sip:{0} SIP/2.0\r\nVia: SIP/2.0/UDP {{self}};branch=z9hG4bK{1};rport\r\nMax-Forwards: 0\r\n"
      "From: <sip:preflight@{{self}}>;tag={1}\r\nTo: <sip:{0}>\r\nCall-ID: {1}\r\nCSeq: 1 OPTIONS\r\n"
      "Content-Length: 0\r\n\r\n",
      to.text(), token);
  return try_datagram(from_ip, to, is_supl_role(target.role()) ? "" : options, token, target.stage.timing.patience);
}

Diagnosis probe_udp(const Target& target, const std::string& from_ip, const Address& to) {
  const auto reply = ask_over_udp(target, from_ip, to);
  if (reply.error == ECONNREFUSED) return refusal("UDP", to);
  if (reply.error == ETIMEDOUT) {
    return {Diagnosis::Kind::note, fmt::format("UDP {} is silent", to.text()),
            "a product need not answer the probe, but if vectors get no answer either, look for a firewall, and for a "
            "list of permitted sources in the product"};
  }
  if (reply.error != 0) return out_of_reach(from_ip, to, reply.error);
  if (std::ranges::none_of(target.stage.cast.product,
                           [&](auto& entry) { return entry.second.ip == reply.source.ip; })) {
    auto observation = from_unlisted_address(reply.source);
    observation.what = fmt::format("the reply from UDP {} {}", to.text(), observation.what);
    return observation;
  }
  return {Diagnosis::Kind::ok, fmt::format("UDP {} answers OPTIONS with {}", to.text(),
                                           printable(reply.text.substr(0, reply.text.find('\r')), 80))};
}

Diagnosis probe_tcp(const Target& target, const std::string& from_ip, const Address& to) {
  const auto limit = std::max(target.stage.timing.patience, least_connect_time);
  const int error = try_connect(from_ip, to, limit);
  if (error == ECONNREFUSED) return refusal("TCP", to);
  if (error == ETIMEDOUT) {
    return {Diagnosis::Kind::fault,
            fmt::format("TCP {} is silent: a connection was neither taken nor refused within {} ms", to.text(),
                        limit.count()),
            "look for a firewall that drops it, a host that is down, or a product that hangs"};
  }
  if (error != 0) return out_of_reach(from_ip, to, error);
  return {Diagnosis::Kind::ok, fmt::format("TCP {} takes connections", to.text())};
}

/// A SET gets its SUPL INIT over UDP; an E-SLP and a BSF take connections only.
bool is_reached_by(const Target& target, Transport transport) {
  if (!is_supl_role(target.role())) return contains(target.transports, transport);
  return (transport == Transport::udp) == (target.role() == "set");
}

}  // namespace

std::string advice_on_binding(const Address& address) {
  switch (binding_error(address)) {
    case EADDRNOTAVAIL: return "that is no address of this machine: give the peer one that \"ip address\" shows";
    case EADDRINUSE:
      return "it is in use: stop the program that \"ss -tulpn\" shows there, or give the peer another port";
    case EACCES: return "a port below 1024 needs privileges: give the peer a higher one";
    default: return "give the peer another address";
  }
}

Diagnosis from_unlisted_address(const Address& source) {
  return {Diagnosis::Kind::fault,
          fmt::format(R"(came from {}, which the target does not list under "product")", source.host()),
          fmt::format(R"(if that is the product, add it there under a name of your own, as in "other": "{}")",
                      source.text())};
}

std::vector<Diagnosis> check_peers(const Target& target) {
  std::vector<Diagnosis> faults;
  std::set<std::pair<std::string, Address>> paths;
  for (const auto& [name, address] : target.stage.cast.peers) {
    const auto& to = destination_of(name, target);
    if (const int error = binding_error(address); error != 0) {
      faults.push_back({Diagnosis::Kind::fault,
                        fmt::format("the peer {} cannot listen on {}: {}", name, address.text(), system_words(error)),
                        advice_on_binding(address)});
    } else if (paths.emplace(address.ip, to).second) {
      if (const int routing = try_route(address.ip, to); routing != 0)
        faults.push_back(out_of_reach(address.ip, to, routing));
    }
  }
  if (target.stage.cast.peers.empty())
    faults.push_back({Diagnosis::Kind::fault, "the target has no peers", "\"mayday init\" shows those of a role"});
  if (!faults.empty()) return faults;
  return {{Diagnosis::Kind::ok, "each peer can listen on its address, and has a route to the product"}};
}

std::vector<Diagnosis> probe_product(const Target& target) {
  std::vector<Diagnosis> observations;
  std::set<Address> probed;
  for (const auto& [name, address] : target.stage.cast.peers) {
    const auto& to = destination_of(name, target);
    if (!probed.insert(to).second) continue;
    if (is_reached_by(target, Transport::udp)) observations.push_back(probe_udp(target, address.ip, to));
    if (is_reached_by(target, Transport::tcp)) observations.push_back(probe_tcp(target, address.ip, to));
  }
  return observations;
}

bool refuses_everything(const Target& target) {
  const auto is_final = [](int error) {
    return error == ECONNREFUSED || error == ENETUNREACH || error == EHOSTUNREACH;
  };
  std::set<std::string> sources;
  for (const auto& entry : target.stage.cast.peers) sources.insert(entry.second.ip);
  return !sources.empty() && std::ranges::all_of(sources, [&](const std::string& from_ip) {
    return std::ranges::all_of(target.stage.cast.product, [&](const auto& entry) {
      return is_final(try_connect(from_ip, entry.second, least_connect_time)) &&
             is_final(ask_over_udp(target, from_ip, entry.second).error);
    });
  });
}

}  // namespace mayday::conformance
