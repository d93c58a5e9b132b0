#include "packets/http.hpp"

#include "mayday/reference/supl/ub.hpp"
#include "support/target.hpp"

namespace mayday::fuzz {
namespace {

using supl::Http;
namespace ub = supl::ub;

std::vector<Http> http_messages(std::string_view stream, bool of_requests, std::size_t piece) {
  supl::HttpStream reader(of_requests);
  std::vector<Http> messages;
  for (std::size_t at = 0; at < stream.size(); at += piece) {
    reader.receive(stream.substr(at, piece));
    for (;;) {
      auto next = reader.next(at + piece >= stream.size());
      if (!next) {
        require_sound(next.error(), stream);
        return messages;
      }
      const auto& message = *next;
      if (!message) break;
      messages.push_back(*message);
    }
  }
  return messages;
}

bool same_http(const Http& a, const Http& b) {
  return a.status == b.status && a.method == b.method && a.target == b.target && a.body == b.body &&
         a.field("Authorization") == b.field("Authorization");
}

Http after_wire(Http message) {
  std::erase_if(message.fields, [](const auto& field) {
    return iequals(field.first, "Content-Length") || iequals(field.first, "Transfer-Encoding");
  });
  const auto text = message.text();
  const auto read = http_messages(text, message.status == 0, text.size());
  require(read.size() == 1 && same_http(read.front(), message), "a printed message is read as the same", text);
  return read.front();
}

// RFC 3310 3, played to the end from this challenge.
void check_bootstrapping(const ub::Challenge& challenge) {
  const auto request = after_wire(ub::answer("user@ims.example", challenge, "res", "cnonce", challenge.rand));
  const auto credentials = ub::read_credentials(request);
  require(credentials && credentials->were_made_with("res") && !credentials->were_made_with("other") &&
              credentials->digest.nonce == challenge.nonce && credentials->auts == challenge.rand,
          "the answer to a challenge proves its password, and no other", request.text());
  if (!credentials || challenge.qop != "auth-int") return;
  auto response = after_wire(ub::success({"btid@bsf.example", {}}, *credentials, "res"));
  require(ub::has_right_rspauth(response, request, "res") == true, "the BSF proves the password", response.text());
  response.body += ' ';
  require(ub::has_right_rspauth(response, request, "res") == false, "rspauth covers the body");
}

}  // namespace

void check_http(std::string_view stream, bool of_requests) {
  const auto messages = http_messages(stream, of_requests, stream.size());
  require(std::ranges::equal(messages, http_messages(stream, of_requests, 1 + stream.size() / 7), same_http),
          "any split gives the same messages");
  for (const auto& message : messages) {
    require((message.status == 0) == of_requests, "a response is not taken for a request");
    after_wire(message);
    if (const auto challenge = ub::read_challenge(message)) check_bootstrapping(*challenge);
    if (const auto credentials = ub::read_credentials(message))
      require(!credentials->were_made_with("secret"), "no credentials are right by chance");
    require(ub::has_right_rspauth(message, ub::first_request("user", "realm"), "secret") != true,
            "no rspauth is right by chance");
  }
}

}  // namespace mayday::fuzz
