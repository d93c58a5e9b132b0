// The small formats of the wire. A letter chooses one, and the rest is its input.

#include "mayday/reference/crypto/digest_auth.hpp"
#include "mayday/reference/crypto/octets.hpp"
#include "mayday/reference/crypto/tls_messages.hpp"
#include "mayday/reference/relay/frame.hpp"
#include "mayday/reference/sip/stack/stun.hpp"
#include "packets/http.hpp"
#include "support/target.hpp"

namespace mayday::fuzz {
namespace {

using octets::big_endian;

void check_digest(std::string_view input) {
  const auto params = crypto::parse_digest(input);
  if (!params) return;
  for (const auto& param : *params)
    require(lies_within(param.name, input) && lies_within(param.value.value_or(""), input),
            "a parameter lies within the input");
  auto given = crypto::DigestInput::of(*params);
  given.qop = given.qop.empty() ? "" : "auth";
  given.nc = "00000001";
  const auto text = crypto::digest_credentials(given);
  const auto again = crypto::parse_digest(text);
  require(again.has_value(), "written credentials parse", text);
  // Line ends are white space in a field, so they need not come back.
  if (text.find_first_of("\r\n") != std::string::npos) return;
  require(crypto::is_digest_response(sip::unquote(again->value("response")), crypto::DigestInput::of(*again)),
          "written credentials hold their own response", text);
}

// RFC 5389 6 and 15.2.
void check_stun(std::string_view input) {
  for (const Address& source : {Address{"192.0.2.1", 32853}, Address{"2001:db8::1", 5060}}) {
    const auto answer = sip::answer_stun(input, source);
    if (!answer) continue;
    require(answer->substr(4, 16) == input.substr(4, 16), "an answer repeats the cookie and the transaction id");
    require(octets::number_in(answer->substr(2, 2)) + 20 == answer->size(), "an answer states its length");
    require(!sip::answer_stun(*answer, source), "an answer is not answered");
    auto address = answer->substr(28);
    for (std::size_t i = 0; i < address.size(); ++i) address[i] = static_cast<char>(address[i] ^ input.at(4 + i));
    require(address == ip_bytes(source) && (octets::number_in(answer->substr(26, 2)) ^ 0x2112U) == source.port,
            "an answer tells the source's address");
  }
}

std::string tls_vector(std::size_t length_octets, std::string_view content) {
  return big_endian(content.size(), length_octets).append(content);
}

// RFC 5246 7.4.1.2 and 7.4.1.3.
void check_hello(std::string_view input, bool from_client) {
  const auto hello = tls::read_hello(input, from_client);
  if (!hello) return;
  std::string suites;
  for (const auto suite : hello->suites) suites += big_endian(suite, 2);
  const auto start = big_endian(static_cast<std::uint16_t>(hello->version), 2).append(input.substr(2, 32)) +
                     tls_vector(1, hello->session_id) + (from_client ? tls_vector(2, suites) : suites);
  require(input.starts_with(start), "a hello's version, session and suites are those on the wire");
  require(hello->server_name.empty() || input.find(tls_vector(2, hello->server_name)) != std::string_view::npos,
          "a server's name is whole", hello->server_name);
}

void check_chain(std::string_view input) {
  std::string list;
  for (const auto& certificate : tls::read_chain(input)) list += tls_vector(3, certificate);
  require(list.empty() || input.starts_with(tls_vector(3, list)), "a chain is written as it was read");
}

void check_frame(std::string_view input) {
  const auto frame = relay::Frame::parse(input);
  if (!frame) return require_sound(frame.error(), input);
  require(frame->bytes() == input, "a frame is written as it was read");
  const auto routed = relay::Routed::parse(frame->payload);
  if (!routed) return require_sound(routed.error(), frame->payload);
  const auto again = relay::Routed::parse(routed->bytes());
  require(again && again->ue == routed->ue && again->remote == routed->remote && again->data == routed->data,
          "a routed packet is read as it was written", routed->bytes());
}

void check_packet(char kind, std::string_view input) {
  switch (kind) {
    case 'q': return check_http(input, true);
    case 'r': return check_http(input, false);
    case 'd': return check_digest(input);
    case 's': return check_stun(input);
    case 'h': return check_hello(input, true);
    case 'H': return check_hello(input, false);
    case 'c': return check_chain(input);
    case 'f': return check_frame(input);
    case 'p':
      if (const auto name = tls::read_psk_name(input))
        require(input.starts_with(tls_vector(2, *name)), "a PSK name is written as it was read");
      return;
    default: return;
  }
}

}  // namespace
}  // namespace mayday::fuzz

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const auto input = mayday::fuzz::as_text(data, size);
  if (!input.empty()) mayday::fuzz::check_packet(input.front(), input.substr(1));
  return 0;
}
