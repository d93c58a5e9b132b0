#pragma once

#include <fmt/core.h>

#include "mayday/reference/base/role.hpp"
#include "mayday/reference/sip/builders.hpp"
#include "mayday/reference/sip/parser.hpp"

namespace mayday {

/// A proxy at 192.0.2.1 whose next hop accepts every request, at once unless it is slow.
class Crowded {
 public:
  using Fields = std::initializer_list<std::pair<const char*, std::string>>;

  explicit Crowded(std::unique_ptr<Role> role) : role_(std::move(role)) {}

  sip::Message make(const std::string& ip, std::string_view method, const std::string& uri, Fields fields = {}) {
    const sip::DialogState parties{std::to_string(++serial_), "<sip:" + ip + "@ims.example>;tag=a",
                                   method == "REGISTER" ? "<sip:" + ip + "@ims.example>" : "<" + uri + ">", uri};
    auto request = parties.make_request(method, 1);
    request.append("Contact", "<sip:" + ip + ">");
    for (const auto& [name, value] : fields) request.set(name, value);
    return with_via(ip, request);
  }

  /// The last response that a message from this host draws.
  sip::Message send(const std::string& ip, const sip::Message& message, Transport transport = Transport::udp) {
    return deliver({{{transport, {"192.0.2.1", 5060}, {ip, 5060}}, message.text()}});
  }

  sip::Message ask(const std::string& ip, std::string_view method, const std::string& uri, Fields fields = {}) {
    return send(ip, make(ip, method, uri, fields));
  }

  int call(const std::string& ip, const std::string& uri, const std::string& priority = "") {
    return (priority.empty() ? ask(ip, "INVITE", uri) : ask(ip, "INVITE", uri, {{"Resource-Priority", priority}}))
        .status();
  }

  int hang_up(const std::string& ip, const sip::Message& answer) {
    return send(ip, with_via(ip, sip::DialogState::of_client(answer).make_request("BYE", 2))).status();
  }

  /// The next hop's answer to the request that has waited longest, as it is passed on.
  sip::Message answer_first(int status, std::string_view tag = "b") {
    return deliver({answer_to(waiting_.at(0), status, tag)});
  }

  /// Its 305 to that request, which names another proxy.
  sip::Message redirect_first(const std::string& proxy_ip) {
    auto answer = sip::make_response(sip::parse_message(waiting_.at(0).data).message, 305, "b");
    answer.append("Contact", "<sip:" + proxy_ip + ">");
    return deliver({{waiting_.at(0).flow, answer.text()}});
  }

  /// Forgets the request that has waited longest.
  void skip_first() { waiting_.erase(waiting_.begin()); }

  /// The registrar's NOTIFY for the proxy's latest subscription.
  int notify(std::string_view reginfo) {
    const sip::DialogState parties{std::string(subscribe_.first("Call-ID")),
                                   std::string(subscribe_.first("To")) + ";tag=b",
                                   std::string(subscribe_.first("From")), "sip:192.0.2.1"};
    auto request = parties.make_request("NOTIFY", ++serial_);
    request.append("Event", "reg");
    request.append("Subscription-State", "active");
    request.set_body("application/reginfo+xml", reginfo);
    return send("192.0.2.30", with_via("192.0.2.30", request)).status();
  }

  bool slow = false;
  int status_of_next_hop = 200;

 private:
  sip::Message with_via(const std::string& ip, sip::Message request) {
    request.prepend("Via", fmt::format("SIP/2.0/UDP {};branch=z9hG4bK{}", ip, ++serial_));
    return request;
  }

  static Bytes answer_to(const Bytes& sent, int status, std::string_view tag) {
    const auto request = sip::parse_message(sent.data).message;
    auto answer = sip::make_response(request, status, tag);
    answer.copy(request, "Record-Route");
    answer.append("Contact", request.method() == "REGISTER" ? std::string(request.first("Contact"))
                                                            : "<sip:" + sent.flow.remote.ip + ">");
    return {sent.flow, answer.text()};
  }

  sip::Message deliver(std::vector<Bytes> inputs) {
    auto last = sip::Message::response(100);
    for (std::size_t next = 0; next < inputs.size(); ++next) {
      for (const auto& output : role_->handle(Time(0), inputs[next])) {
        const auto* const bytes = std::get_if<Bytes>(&output);
        if (bytes == nullptr) continue;
        const auto message = sip::parse_message(bytes->data).message;
        if (!message.is_request()) last = message;
        if (message.method() == "SUBSCRIBE") subscribe_ = message;
        if (!message.is_request() || message.method() == "SUBSCRIBE" || message.method() == "ACK") continue;
        if (slow) {
          waiting_.push_back(*bytes);
        } else {
          inputs.push_back(answer_to(*bytes, status_of_next_hop, "b"));
        }
      }
    }
    return last;
  }

  std::unique_ptr<Role> role_;
  std::vector<Bytes> waiting_;
  sip::Message subscribe_;
  std::uint32_t serial_ = 0;
};

}  // namespace mayday
