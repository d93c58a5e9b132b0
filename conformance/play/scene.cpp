#include "mayday/conformance/play/scene.hpp"

#include <fmt/core.h>

#include "mayday/conformance/play/association.hpp"
#include "mayday/conformance/play/credentials.hpp"
#include "mayday/conformance/play/field_value.hpp"
#include "mayday/conformance/support/files.hpp"
#include "mayday/conformance/vectors/selection.hpp"
#include "mayday/reference/base/text.hpp"
#include "mayday/reference/relay/frame.hpp"
#include "mayday/reference/sip/stack/stack.hpp"

namespace mayday::conformance {
namespace {

// A variable's name may have variables in it.
std::size_t end_of_variable(std::string_view text, std::size_t start) {
  int open = 0;
  for (auto at = start; at < text.size(); ++at) {
    if (text.substr(at).starts_with("${")) ++open;
    if (text[at] == '}' && --open == 0) return at;
  }
  return std::string_view::npos;
}

}  // namespace

sip::CSeq Record::cseq() const {
  const auto parsed = sip::parse_cseq(message.first("CSeq"));
  return parsed ? *parsed : sip::CSeq{};
}

// The request may be malformed on purpose, so only what can be read in both is compared.
bool Record::answers(const Record& other) const {
  if (!is_response() || !other.is_request()) return false;
  if (!call_id().empty() && !other.call_id().empty() && call_id() != other.call_id()) return false;
  const auto own = cseq();
  const auto asked = other.cseq();
  if (!own.method.empty() && !asked.method.empty() &&
      (own.number != asked.number || (own.method != asked.method && own.method != other.message.method()))) {
    return false;
  }
  const auto via = sip::parse_via(other.message.first("Via"));
  if (!via || !via->params.has("branch")) return true;
  return std::ranges::any_of(message.values("Via"), [&](std::string_view value) {
    const auto echoed = sip::parse_via(value);
    return echoed && iequals(echoed->params.value("branch"), via->params.value("branch"));
  });
}

std::string Record::caption() const {
  if (const auto frame = relay::Frame::parse(bytes))
    return fmt::format("{} {} to {}", relay::Frame::name_of(frame->type), relay::id_text(frame->from),
                       relay::id_text(frame->to));
  if (!is_sip) return fmt::format("{} bytes: {}", bytes.size(), printable(to_hex(bytes), 24));
  if (is_request()) return printable(fmt::format("{} {}", message.method(), message.uri()), 80);
  return fmt::format("{} ({})", message.status(), printable(cseq().method, 32));
}

void Scene::enter(const Step& step) {
  step_ = &step;
  set_sender("", stage_.transport);
}

void Scene::set_sender(std::string peer, Transport transport) {
  sender_ = std::move(peer);
  transport_ = transport;
}

std::string Scene::expand(std::string_view text) {
  std::string result;
  for (auto start = text.find("${"); start != std::string_view::npos; start = text.find("${")) {
    const auto end = end_of_variable(text, start);
    if (end == std::string_view::npos || depth_ > 8) {
      complain(fmt::format("a variable is not closed, or is defined by itself: {}", printable(text)));
      break;
    }
    ++depth_;
    result.append(text.substr(0, start)).append(value_of(expand(text.substr(start + 2, end - start - 2))));
    --depth_;
    text.remove_prefix(end + 1);
  }
  return result.append(text);
}

std::string Scene::value_of(const std::string& variable) {
  if (step_ != nullptr && step_->variables.contains(variable)) return expand(step_->variables.at(variable));
  if (defined_.contains(variable)) return defined_.at(variable);
  if (auto text = credential_variable(variable, *this)) return *text;
  if (auto text = association_variable(variable, *this)) return *text;
  if (variable == "unique") return stage_.unique;
  if (variable == "transport") return std::string(sip::via_name(transport_));
  if (variable == "transport-param") return transport_ == Transport::tcp ? ";transport=tcp" : "";
  if (const auto parts = split(variable, ':'); parts.size() > 1) return field_of(parts);
  const auto dot = variable.find('.');
  const auto address = address_of(variable.substr(0, dot));
  if (dot == std::string::npos) return address.text();
  const auto part = variable.substr(dot + 1);
  if (part == "port") return std::to_string(address.port);
  if (part != "host" && part != "ip")
    complain(fmt::format("${{{}}}: expected host, ip or port after the dot", variable));
  return part == "ip" ? address.ip : address.host();
}

std::string Scene::field_of(const std::vector<std::string_view>& parts) {
  const auto& record = labelled(std::string(parts[0]));
  const auto place = split(parts[1], '#');
  const auto number = place.size() == 1 ? 1 : to_number(place[1], UINT32_MAX).value_or(0);
  if (number == 0) complain(fmt::format("{}: expected a number from 1 after #", printable(parts[1])));
  const auto values = record.message.values(place[0]);
  const auto text = number - 1 < values.size() ? values[number - 1] : "";
  const FieldValue value(place[0], text);
  std::string found = sip::unfold(text);
  if (parts.size() > 2) found = parts[2] != "uri" ? value.params.value(parts[2]) : value.uri ? value.uri->text : "";
  if (found.empty() && !missing_) {
    const auto what = fmt::format("{}{}{} in \"{}\"", parts[1], parts.size() > 2 ? " " : "",
                                  parts.size() > 2 ? parts[2] : "", parts[0]);
    if (record.sent) complain("there is no " + what);
    missing_ = what;
  }
  return found;
}

std::string Scene::key_file(const std::string& name) {
  for (const auto& folder : contains(name, '/') ? std::vector<std::string>() : key_folders_) {
    if (auto text = read_text_file(fmt::format("{}/{}", folder, name))) return std::move(*text);
  }
  complain(fmt::format("there is no file \"{}\" among the keys", printable(name)));
  return "";
}

const Record& Scene::labelled(const std::string& name) {
  static const Record nothing;
  const auto found = labels_.find(expand(name));
  if (found != labels_.end()) return *found->second;
  complain(fmt::format("no earlier step has the label \"{}\"", printable(name)));
  return nothing;
}

std::string Scene::party(const std::string& name) {
  auto plain = expand(name);
  if (plain == "self" && !sender_.empty()) return sender_;
  if (stage_.cast.peers.contains(plain) || stage_.cast.product.contains(plain)) return plain;
  if (const auto found = labels_.find(plain); found != labels_.end()) return found->second->peer;
  complain(fmt::format("\"{}\" is no peer, no label of an earlier step, and no variable", printable(plain)));
  return role_;
}

std::vector<std::string> Scene::parties(const std::vector<std::string>& names) {
  std::vector<std::string> found;
  for (const auto& name : names) {
    if (name.find_first_of("*?[") == std::string::npos) {
      found.push_back(party(name));
      continue;
    }
    const auto before = found.size();
    for (const auto* const group : {&stage_.cast.peers, &stage_.cast.product}) {
      for (const auto& entry : *group) {
        if (glob_matches(name, entry.first)) found.push_back(entry.first);
      }
    }
    if (found.size() == before) complain(fmt::format("\"{}\" matches no peer", printable(name)));
  }
  return found;
}

Address Scene::address_of(const std::string& name) {
  const auto known = party(name);
  return stage_.cast.peers.contains(known) ? stage_.cast.peers.at(known) : stage_.cast.product.at(known);
}

bool Scene::is_at(const std::string& party_name, std::string_view host, std::optional<std::uint16_t> port) {
  const auto matches = [&](const std::string& name, const Address& address) {
    const auto aliases = stage_.aliases.find(name);
    const bool by_alias =
        aliases != stage_.aliases.end() &&
        std::ranges::any_of(aliases->second, [&](const std::string& alias) { return iequals(alias, host); });
    // A name without a port may lead to any port through DNS.
    if (by_alias) return port.value_or(address.port) == address.port;
    return sip::same_host(host, address.host()) && port.value_or(sip::default_port) == address.port;
  };
  if (party_name != role_) return matches(party_name, address_of(party_name));
  return std::ranges::any_of(stage_.cast.product,
                             [&](const auto& entry) { return matches(entry.first, entry.second); });
}

std::string Scene::name_of(const Address& address) const {
  for (const auto* const group : {&stage_.cast.peers, &stage_.cast.product}) {
    for (const auto& [name, known] : *group) {
      if (known == address) return name;
    }
  }
  return address.text();
}

void Scene::complain(std::string message) {
  if (!error_) error_ = Error{std::move(message)};
}

}  // namespace mayday::conformance
