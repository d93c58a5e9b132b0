#include "mayday/reference/ulp/message.hpp"

#include <array>
#include <stdexcept>

#include <boost/json/parse.hpp>
#include <boost/json/serialize.hpp>
#include <fmt/core.h>

#include "mayday/reference/base/text.hpp"
#include "mayday/reference/ulp/schema.hpp"

namespace mayday::ulp {
namespace {

namespace json = boost::json;
using Kind = Message::Kind;

constexpr std::array<std::string_view, 6> alternatives{"msSUPLINIT",    "msSUPLSTART", "msSUPLRESPONSE",
                                                       "msSUPLPOSINIT", "msSUPLPOS",   "msSUPLEND"};

// A SET that reports its cell and measures nothing.
constexpr std::string_view capabilities = R"({"prefMethod": "noPreference",
    "posTechnology": {"agpsSETassisted": false, "agpsSETBased": false, "autonomousGPS": false, "aflt": false,
                      "ecid": true, "eotd": false, "otdoa": false},
    "posProtocol": {"tia801": false, "rrlp": false, "rrc": false}})";

const json::value* find(const json::value& value, std::string_view pointer) {
  json::error_code ignored;
  return value.find_pointer(pointer, ignored);
}

std::string text_at(const json::value& value, std::string_view pointer) {
  const auto* const found = find(value, pointer);
  return found == nullptr ? "" : found->is_string() ? std::string(found->get_string()) : json::serialize(*found);
}

std::string octets_at(const json::value& value, std::string_view pointer) {
  return from_hex(text_at(value, pointer)).value_or("");
}

void put(json::value& value, std::string_view pointer, const json::value& member) {
  auto* at = &value;
  for (const auto key : split(pointer.substr(1), '/'))
    at = &(at->is_object() ? at->get_object() : at->emplace_object())[key];
  *at = member;
}

std::string_view ip_alternative(std::string_view ip) { return ip.size() == 4 ? "ipv4Address" : "ipv6Address"; }

void read_init(const json::value& body, Message& message) {
  message.notification = find(body, "/notification") != nullptr;
  message.emergency = find(body, "/notification/ver2-Notification-extension/emergencyCallLocation") != nullptr;
  message.mac = find(body, "/mac") != nullptr ||
                find(body, "/ver2-SUPL-INIT-extension/protectionLevel/basicProtectionParams") != nullptr;
  const auto* address = find(body, "/ver2-SUPL-INIT-extension/e-SLPAddress");
  message.for_e_slp = address != nullptr;
  if (address == nullptr) address = find(body, "/sLPAddress");
  if (address == nullptr) return;
  message.fqdn = text_at(*address, "/fqdn");
  message.ip = octets_at(*address, "/iPAddress/ipv4Address") + octets_at(*address, "/iPAddress/ipv6Address");
}

void write_init(const Message& message, json::value& body) {
  put(body, "/posMethod", "eCID");
  put(body, "/sLPMode", "proxy");
  if (message.notification) put(body, "/notification/notificationType", "privacyOverride");
  if (message.emergency) put(body, "/notification/ver2-Notification-extension/emergencyCallLocation", nullptr);
  if (message.mac) put(body, "/mac", "0000000000000000");
  const auto* const address = message.for_e_slp ? "/ver2-SUPL-INIT-extension/e-SLPAddress" : "/sLPAddress";
  if (!message.fqdn.empty()) {
    put(body, fmt::format("{}/fqdn", address), json::string(message.fqdn));
  } else if (!message.ip.empty()) {
    put(body, fmt::format("{}/iPAddress/{}", address, ip_alternative(message.ip)), json::string(to_hex(message.ip)));
  }
}

std::size_t stated_length(std::string_view bytes) {
  return static_cast<unsigned char>(bytes[0]) * 256U + static_cast<unsigned char>(bytes[1]);
}

}  // namespace

// Some servers put "unspecified" into every SUPL END, so it tells nothing.
bool Message::is_refusal() const {
  constexpr std::array<std::string_view, 7> harmless{"",
                                                     "unspecified",
                                                     "posMethodFailure",
                                                     "posMethodMismatch",
                                                     "posProtocolMismatch",
                                                     "consentGrantedByUser",
                                                     "ver2-sessionStopped"};
  return kind == Kind::end && !contains(harmless, status);
}

std::string_view name_of(Kind kind) {
  return std::array{"SUPL INIT", "SUPL START", "SUPL RESPONSE", "SUPL POS INIT", "SUPL POS", "SUPL END", "other ULP"}
      .at(static_cast<std::size_t>(kind));
}

std::string set_session(std::uint16_t number, std::string_view imsi, std::string_view ip) {
  // ULP 11.5: the low half of each octet comes first, and the filler last.
  std::string digits(imsi);
  digits.resize(16, 'f');
  for (std::size_t at = 0; at < digits.size(); at += 2) std::swap(digits[at], digits[at + 1]);
  const auto id = imsi.empty() ? fmt::format(R"("iPAddress":{{"{}":"{}"}})", ip_alternative(ip), to_hex(ip))
                               : fmt::format(R"("imsi":"{}")", digits);
  return fmt::format(R"({{"sessionId":{},"setId":{{{}}}}})", number, id);
}

std::string slp_session(std::string_view four_octets, std::string_view fqdn) {
  return fmt::format(R"({{"sessionID":"{}","slpId":{{"fqdn":{}}}}})", to_hex(four_octets), json::serialize(fqdn));
}

std::string location_of(const Cell& cell) {
  const auto number = [&](std::size_t from, std::size_t count) {
    return to_number(std::string_view(cell.plmn).substr(from, count), 999).value_or(0);
  };
  const auto info = cell.is_3gpp2 ? fmt::format(R"("cdmaCell":{{"refNID":{},"refSID":0,"refBASEID":{},"refBASELAT":0,)"
                                                R"("reBASELONG":0,"refREFPN":0,"refWeekNumber":0,"refSeconds":0}})",
                                                cell.lac, cell.ci)
                                  : fmt::format(R"("gsmCell":{{"refMCC":{},"refMNC":{},"refLAC":{},"refCI":{}}})",
                                                number(0, 3), number(3, 3), cell.lac, cell.ci);
  return fmt::format(R"({{"cellInfo":{{{}}},"status":"current"}})", info);
}

Result<Message> read_message(std::string_view frame) {
  const auto pdu = decode(pdu_type(), frame);
  if (!pdu) return pdu.error();
  if (const auto stated = stated_length(frame); stated != frame.size()) {
    return Error{fmt::format("length: it says {}, and the PDU has {} octets", stated, frame.size()), 0};
  }
  const auto& chosen = *pdu->at("message").get_object().begin();
  const auto& body = chosen.value();
  Message message{
      .kind = static_cast<Kind>(std::ranges::find(alternatives, std::string_view(chosen.key())) - alternatives.begin()),
      .version = static_cast<int>(find(*pdu, "/version/maj")->get_int64()),
      .set_session = text_at(*pdu, "/sessionID/setSessionID"),
      .slp_session = text_at(*pdu, "/sessionID/slpSessionID"),
      .ver = octets_at(body, "/ver"),
      .status = text_at(body, "/statusCode"),
      .location = text_at(body, "/locationId")};
  if (message.kind == Kind::init) read_init(body, message);
  return message;
}

std::string write_message(const Message& message) {
  json::value body = json::object();
  if (message.kind == Kind::init) write_init(message, body);
  if (!message.location.empty()) {
    put(body, "/sETCapabilities", json::parse(capabilities));
    put(body, "/locationId", json::parse(message.location));
  }
  if (!message.ver.empty()) put(body, "/ver", json::string(to_hex(message.ver)));
  if (!message.status.empty()) put(body, "/statusCode", json::string(message.status));

  auto pdu = json::parse(R"({"length": 0, "version": {"min": 0, "servind": 0}, "sessionID": {}})");
  put(pdu, "/version/maj", message.version);
  if (!message.set_session.empty()) put(pdu, "/sessionID/setSessionID", json::parse(message.set_session));
  if (!message.slp_session.empty()) put(pdu, "/sessionID/slpSessionID", json::parse(message.slp_session));
  put(pdu, fmt::format("/message/{}", alternatives.at(static_cast<std::size_t>(message.kind))), body);
  auto bytes = encode(pdu_type(), pdu);
  if (!bytes) throw std::invalid_argument(bytes.error().message);
  (*bytes)[0] = static_cast<char>(bytes->size() >> 8U);
  (*bytes)[1] = static_cast<char>(bytes->size());
  return std::move(*bytes);
}

std::optional<std::string> cut_frame(std::string& stream) {
  if (stream.size() < 2 || stream.size() < stated_length(stream)) return std::nullopt;
  auto frame = stream.substr(0, std::max<std::size_t>(stated_length(stream), 2));
  stream.erase(0, frame.size());
  return frame;
}

}  // namespace mayday::ulp
