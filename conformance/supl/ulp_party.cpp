#include "mayday/conformance/supl/ulp_party.hpp"

namespace mayday::conformance::ulp_party {

const std::map<std::string, tls::Alert>& alerts() {
  static const std::map<std::string, tls::Alert> all{{"handshake_failure", tls::Alert::handshake_failure},
                                                     {"bad_certificate", tls::Alert::bad_certificate},
                                                     {"access_denied", tls::Alert::access_denied},
                                                     {"decrypt_error", tls::Alert::decrypt_error},
                                                     {"unknown_psk_identity", tls::Alert::unknown_psk_identity}};
  return all;
}

Suites operator+(Suites first, const Suites& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

Suites ephemeral_rsa() { return {0xC02F, 0xC030, 0xC013, 0xC014, 0x009E, 0x0033, 0x0039}; }
Suites playable(bool psk) {
  return psk ? tls::psk_suites() + Suites{0x00AF, 0x00AA, 0x0090, 0x0091, 0xC035, 0xC036, 0xC037}
             : tls::rsa_suites() + Suites{0x003D} + ephemeral_rsa();
}
Suites family(bool psk) { return playable(psk) + (psk ? Suites{0x008A, 0x008B} : Suites{0x0004, 0x0005, 0x000A}); }

tls::Version version_in(const Details& details) {
  return details.is("version", "1.0")   ? tls::Version::tls_1_0
         : details.is("version", "1.1") ? tls::Version::tls_1_1
                                        : tls::Version::tls_1_2;
}

void UlpParty::take(const Bytes& bytes) {
  if (!bytes.flow.reliable()) return take_frame(nullptr, bytes.data);
  auto found = std::ranges::find_if(connections_, [&](auto& one) { return one.flow == bytes.flow && one.open; });
  if (found == connections_.end()) {
    // An alert is the product's last word on a connection that this peer has closed.
    if (bytes.data.empty() || bytes.data.front() == '\x15') return;
    found = connections_.emplace(found, bytes.flow);
  }
  auto& connection = *found;
  if (bytes.data.empty()) {
    connection.open = false;
    return ended(connection, "close");
  }
  if (!connection.channel && connection.stream.empty() && bytes.data.front() == '\x16') {
    // It hands out sessions to see whether the product asks for them, and never resumes one.
    connection.channel.emplace(
        tls::Channel::Options{.server = true, .resumable = true, .session_scope = lab_.random.token()});
  }
  if (!connection.channel) return take_ulp(connection, bytes.data);
  connection.channel->receive(bytes.data);
  pump(connection);
}

void UlpParty::follow_up() {
  if (auto* const connection = std::exchange(to_close_, nullptr); connection != nullptr && connection->open) {
    connection->open = false;
    lab_.transmit({connection->flow, ""});
  }
}

std::optional<Party::Obstacle> UlpParty::unless(bool possible, std::string awaited) const {
  const bool over = last() != nullptr && last()->over;
  return possible && !over ? std::nullopt : std::optional(Obstacle{std::move(awaited), over});
}

void UlpParty::pump(Connection& connection) {
  while (connection.hold != Hold::client_hello && connection.hold != Hold::server_hello_done) {
    const auto event = connection.channel->next();
    if (!event) break;
    take_event(connection, *event);
  }
  write(connection, connection.channel->take_output());
}

void UlpParty::write(const Connection& connection, const std::string& bytes) {
  if (connection.open && !bytes.empty()) lab_.transmit({connection.flow, bytes});
}

void UlpParty::send_ulp(Connection& connection, const Ulp& message) {
  if (!connection.channel) return write(connection, write_message(message));
  const auto clear = write_message(message);
  connection.channel->write(clear);
  write(connection, connection.channel->take_output());
  if (lab_.sending) lab_.transcript[*lab_.sending].bytes = clear;
}

void UlpParty::hang_up(Connection& connection) {
  connection.over = connection.quiet = true;
  to_close_ = &connection;
}

void UlpParty::take_event(Connection& connection, const tls::Event& event) {
  if (connection.quiet) return;
  switch (event.kind) {
    case Kind::data: return take_ulp(connection, event.body);
    case Kind::closed: return ended(connection, "close");
    case Kind::failed: connection.over = true; return lab_.note(name_, "TLS failure", {{"cause", event.body}});
    case Kind::alert: {
      const auto known = std::ranges::find_if(alerts(), [&](const auto& entry) { return entry.second == event.alert; });
      return ended(connection, "Alert", {{"description", known != alerts().end() ? known->first : "other"}});
    }
    case Kind::established:
      connection.established = true;
      lab_.note(name_, "Finished");
      break;
    case Kind::certificate_request: lab_.note(name_, "CertificateRequest"); break;
    case Kind::certificate_verify: lab_.note(name_, "CertificateVerify"); break;
    default: break;
  }
  take_handshake(connection, event);
}

void UlpParty::ended(Connection& connection, const std::string& message, Details details) {
  connection.over = true;
  details["outcome"] = connection.established ? "closed-late" : message == "Alert" ? "tls-error" : "closed";
  if (!connection.quiet) lab_.note(name_, message, std::move(details));
  connection.quiet = connection.quiet || message == "close";
}

void UlpParty::take_ulp(Connection& connection, std::string_view bytes) {
  connection.stream.append(bytes);
  while (const auto frame = connection.quiet ? std::nullopt : ulp::cut_frame(connection.stream))
    take_frame(&connection, *frame);
}

void UlpParty::take_frame(Connection* connection, const std::string& frame) {
  const auto message = ulp::read_message(frame);
  if (!message) {
    lab_.malformed = fmt::format("{} to {}: {}", printable(to_hex(frame), 48), name_, message.error().message);
    return;
  }
  Details details;
  if (message->kind == Ulp::Kind::pos || message->kind == Ulp::Kind::end || message->kind == Ulp::Kind::response) {
    details["outcome"] = message->is_refusal() ? "supl-error" : "served";
  }
  if (!message->status.empty()) details["status"] = message->status;
  if (connection != nullptr) connection->heard = *message;
  describe(connection, *message, frame, details);
  auto arrived = std::exchange(lab_.in_hand.data, frame);
  lab_.note(name_, std::string(name_of(message->kind)), std::move(details));
  lab_.in_hand.data = std::move(arrived);
}

}  // namespace mayday::conformance::ulp_party
