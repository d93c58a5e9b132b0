#include "mayday/reference/crypto/tls_messages.hpp"

#include <algorithm>

#include "mayday/reference/crypto/milenage.hpp"

namespace mayday::tls {
namespace {

constexpr unsigned server_name_extension = 0;
constexpr unsigned session_ticket_extension = 35;

/// Reads the presentation language of RFC 5246 4. Past the end it gives nothing, and remembers.
struct Cursor {
  std::string_view rest;
  bool overrun = false;

  std::string_view octets(std::size_t count) {
    overrun = overrun || count > rest.size();
    const auto taken = rest.substr(0, count);
    rest.remove_prefix(taken.size());
    return taken;
  }
  std::uint16_t number() { return static_cast<std::uint16_t>(crypto::number_from(octets(2))); }
  std::string_view vector(std::size_t length_octets) { return octets(crypto::number_from(octets(length_octets))); }
};

}  // namespace

std::optional<Hello> read_hello(std::string_view body, bool from_client) {
  Cursor cursor{body};
  Hello hello{static_cast<Version>(cursor.number())};
  cursor.octets(32);
  hello.session_id = cursor.vector(1);
  Cursor suites{from_client ? cursor.vector(2) : cursor.octets(2)};
  while (!suites.rest.empty()) hello.suites.push_back(suites.number());
  from_client ? cursor.vector(1) : cursor.octets(1);
  Cursor extensions{cursor.rest.empty() ? "" : cursor.vector(2)};
  while (!extensions.rest.empty()) {
    const auto type = extensions.number();
    Cursor data{extensions.vector(2)};
    if (type == session_ticket_extension) hello.has_ticket = !data.rest.empty();
    if (type != server_name_extension || data.rest.empty()) continue;  // A server's is empty (RFC 6066 3).
    data.octets(3);  // The length of the list, and the type of its one name.
    hello.server_name = data.vector(2);
    if (data.overrun) return std::nullopt;
  }
  if (cursor.overrun || suites.overrun || extensions.overrun || hello.suites.empty()) return std::nullopt;
  return hello;
}

std::optional<std::string> read_psk_name(std::string_view body) {
  Cursor cursor{body};
  const auto name = cursor.vector(2);
  return cursor.overrun ? std::nullopt : std::optional<std::string>(name);
}

std::vector<std::string> read_chain(std::string_view body) {
  Cursor cursor{body};
  Cursor list{cursor.vector(3)};
  std::vector<std::string> chain;
  while (!list.rest.empty()) chain.emplace_back(list.vector(3));
  if (cursor.overrun || list.overrun) chain.clear();
  return chain;
}

const std::vector<Suite>& psk_suites() {
  static const std::vector<Suite> all{0x00A8, 0x00A9, 0x00AE, 0x008C, 0x008D};
  return all;
}

const std::vector<Suite>& rsa_suites() {
  static const std::vector<Suite> all{0x009C, 0x009D, 0x003C, 0x002F, 0x0035};
  return all;
}

bool has_any(const std::vector<Suite>& offered, const std::vector<Suite>& wanted) {
  return std::ranges::find_first_of(offered, wanted) != offered.end();
}

bool starts_handshake(std::string_view stream) { return stream.starts_with("\x16\x03"); }

}  // namespace mayday::tls
