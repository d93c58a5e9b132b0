#include "mayday/conformance/play/compose.hpp"

#include <ranges>

#include <fmt/core.h>

#include "mayday/conformance/play/datagram.hpp"
#include "mayday/conformance/play/mcptt.hpp"
#include "mayday/reference/base/text.hpp"
#include "mayday/reference/sip/builders.hpp"
#include "mayday/reference/sip/field_names.hpp"

namespace mayday::conformance {
namespace {

using Kind = Send::Kind;

std::string name_in(std::string_view line) { return lower(sip::long_name(trim(line.substr(0, line.find(':'))))); }

class Composer {
 public:
  Composer(const Send& send, const Record* subject, Scene& scene) : send_(send), subject_(subject), scene_(scene) {}

  Record compose() {
    const bool refers_to_own = subject_ != nullptr && send_.from.empty();
    record_.peer = refers_to_own ? subject_->peer : scene_.party(send_.from);
    if (!scene_.stage().cast.peers.contains(record_.peer)) scene_.complain("only a peer can send, not " + record_.peer);
    record_.sent = true;
    record_.auto_ack = send_.auto_ack;
    record_.flow = {send_.transport.value_or(scene_.stage().transport), scene_.address_of(record_.peer),
                    default_destination()};
    scene_.set_sender(record_.peer, record_.flow.transport);
    if (send_.mikey) scene_.define("mikey", make_i_message(*send_.mikey, scene_));
    record_.bytes = bytes();
    if (send_.rtp || send_.datagram) record_.flow.transport = Transport::udp;
    if (send_.to) record_.flow.remote = scene_.address_of(*send_.to);
    return std::move(record_);
  }

 private:
  Address default_destination() {
    const auto& chosen = scene_.stage().send_to;
    return scene_.address_of(chosen.contains(record_.peer) ? chosen.at(record_.peer) : scene_.role());
  }

  std::string bytes() {
    switch (send_.kind) {
      case Kind::request: return render(send_.dialog ? within_dialog() : outside_dialog());
      case Kind::reply: return render(reply());
      case Kind::cancel: use_flow_of(*subject_); return render(sip::make_cancel(subject_->message));
      case Kind::ack: return render(ack());
      case Kind::repeat:
        record_.request = subject_->request;
        record_.auto_ack = subject_->auto_ack;
        use_flow_of(*subject_);
        return subject_->bytes;
      case Kind::sip: return literal();
      case Kind::rtp: return make_rtp(*send_.rtp, scene_);
      case Kind::datagram: return make_datagram(*send_.datagram, scene_);
      case Kind::hex: break;
    }
    return send_.subject;
  }

  void use_flow_of(const Record& earlier) {
    if (!earlier.sent) scene_.complain("this step needs a message that a peer sent");
    record_.flow.remote = earlier.flow.remote;
    if (!send_.transport) record_.flow.transport = earlier.flow.transport;
  }

  void add_own_fields(sip::Message& request, bool with_contact) {
    request.prepend("Via", scene_.expand("SIP/2.0/${transport} ${self};branch=z9hG4bK") + scene_.fresh_token());
    if (with_contact) add_contact(request);
  }

  void add_contact(sip::Message& message) {
    message.append("Contact", fmt::format("<sip:{}@{}{}>", record_.peer, record_.flow.local.text(),
                                          record_.flow.reliable() ? ";transport=tcp" : ""));
  }

  sip::Message outside_dialog() {
    const auto uri = scene_.expand(send_.uri.value_or(""));
    const auto method = scene_.expand(send_.subject);
    sip::DialogState fields{scene_.fresh_token(), "<sip:alice@ims.example>;tag=" + scene_.fresh_token(),
                            "<" + uri + ">", uri};
    if (subject_ != nullptr) {
      fields.call_id = subject_->call_id();
      fields.local = subject_->message.first("From");
      fields.remote = subject_->message.first("To");
    }
    fields.route = {
        fmt::format("<sip:{};lr>", send_.to ? scene_.address_of(*send_.to).text() : record_.flow.remote.text())};
    auto request = fields.make_request(method, next_sequence(fields.call_id, method));
    add_own_fields(request, method == "REGISTER" || sip::may_start_dialog(method));
    return request;
  }

  sip::Message within_dialog() {
    if (!subject_->is_response()) scene_.complain("\"dialog\" needs the label of a response");
    const auto* const request = subject_->request;
    auto dialog = request != nullptr ? sip::DialogState::of_server(request->message, subject_->message)
                                     : sip::DialogState::of_client(subject_->message);
    if (send_.uri) dialog.remote_target = scene_.expand(*send_.uri);
    if (const auto next = dialog.route.empty() ? Error{} : sip::parse_name_addr(dialog.route.front())) {
      for (const auto& [name, address] : scene_.stage().cast.product) {
        if (sip::same_host(next->uri.host, address.host()) && next->uri.port.value_or(5060) == address.port) {
          record_.flow.remote = address;
        }
      }
    }
    const auto method = scene_.expand(send_.subject);
    auto message = dialog.make_request(method, next_sequence(dialog.call_id, method));
    add_own_fields(message, sip::is_target_refresh(method));
    return message;
  }

  std::uint32_t next_sequence(std::string_view call_id, std::string_view method) {
    std::uint32_t highest = 0;
    for (const auto& earlier : scene_.records()) {
      const bool counts = earlier.sent && earlier.is_request() && earlier.call_id() == call_id &&
                          (method != "ACK" || (earlier.peer == record_.peer && earlier.message.method() == "INVITE"));
      if (counts) highest = std::max(highest, earlier.cseq().number);
    }
    return method == "ACK" ? highest : highest + 1;
  }

  sip::Message reply() {
    const auto& request = *subject_;
    if (request.sent || !request.is_request())
      scene_.complain("a reply's \"from\" has to label a request from the product");
    record_.request = &request;
    record_.flow.transport = request.flow.transport;
    if (request.flow.reliable() || scene_.stage().cast.product.contains(scene_.name_of(request.flow.remote))) {
      record_.flow.remote = request.flow.remote;
    }

    const auto tag = fmt::format("{}-{}{}", scene_.stage().unique, record_.peer, scene_.expand(send_.tag.value_or("")));
    auto response = sip::make_response(request.message, send_.status, send_.status == 100 ? "" : tag);
    if (send_.status > 100 && send_.status < 300) {
      response.copy(request.message, "Record-Route");
      response.copy(request.message, "Path");
      const auto method = request.message.method();
      if (sip::may_start_dialog(method) || sip::is_target_refresh(method)) add_contact(response);
    }
    return response;
  }

  sip::Message ack() {
    const auto* const invite = request_of(*subject_, scene_);
    if (invite == nullptr) {
      scene_.complain("\"ack\" needs the label of a response from the product");
      return {};
    }
    use_flow_of(*invite);
    return sip::make_ack(invite->message, subject_->message);
  }

  std::string text_of(const std::vector<std::string>& lines) {
    std::string text;
    for (const auto& line : lines) text.append(scene_.expand(line)).append("\r\n");
    return text;
  }

  std::string literal() {
    const auto blank = std::ranges::find(send_.lines, "");
    const auto body = blank == send_.lines.end() ? "" : text_of({blank + 1, send_.lines.end()});
    std::vector<std::string> header(send_.lines.begin(), blank == send_.lines.end() ? blank : blank + 1);
    for (auto& line : header) line = replace_all(line, "${length}", std::to_string(body.size()));
    return text_of(header) + body;
  }

  // The step's own lines are written as they are, since they may be malformed on purpose.
  std::string render(sip::Message message) {
    if (send_.body) message.set_body(scene_.expand(send_.body->type), text_of(send_.body->lines));
    std::multimap<std::string, std::string> given;
    for (const auto& line : send_.headers) {
      auto text = scene_.expand(line);
      given.emplace(name_in(text), text + "\r\n");
    }
    auto text = message.start_line() + "\r\n" + text_of(send_.prepend);
    auto written = send_.omit;
    for (auto& name : written) name = name_in(name);
    std::string length;
    for (const auto& field : message.fields()) {
      const auto name = lower(field.name);
      auto& into = name == "content-length" ? length : text;
      if (contains(written, name)) continue;
      if (!given.contains(name)) into.append(field.line).append("\r\n");
      for (auto [at, end] = given.equal_range(name); at != end; ++at) into += at->second;
      if (given.erase(name) > 0) written.push_back(name);
    }
    for (const auto& line : send_.headers) {
      if (const auto own = scene_.expand(line); given.contains(name_in(own))) text.append(own).append("\r\n");
    }
    return text + length + "\r\n" + std::string(message.body());
  }

  const Send& send_;
  const Record* subject_;
  Scene& scene_;
  Record record_;
};

}  // namespace

Record compose(const Send& send, Scene& scene) {
  const auto label = send.kind == Kind::request  ? (send.dialog ? send.dialog : send.follows)
                     : send.kind == Kind::reply  ? send.from
                     : send.kind <= Kind::repeat ? send.subject
                                                 : MaybeText();
  return Composer(send, label ? &scene.labelled(*label) : nullptr, scene).compose();
}

Record compose(const Send& send, const Record& subject, Scene& scene) {
  return Composer(send, &subject, scene).compose();
}

const Record* request_of(const Record& response, Scene& scene) {
  for (const auto& record : std::views::reverse(scene.records())) {
    if (record.sent && response.answers(record)) return &record;
  }
  return nullptr;
}

}  // namespace mayday::conformance
