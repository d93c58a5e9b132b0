#include "mayday/conformance/kit/sipp/messages.hpp"

#include <boost/json/serialize.hpp>
#include <fmt/core.h>

#include "mayday/conformance/kit/sipp/checks.hpp"
#include "mayday/conformance/kit/sipp/patterns.hpp"
#include "mayday/conformance/play/field_value.hpp"
#include "mayday/reference/base/text.hpp"

namespace mayday::conformance::sipp {
namespace {

// SIPp reads brackets as keywords, and drops white space at either end of a line.
std::string escaped(std::string_view bytes) {
  std::string text;
  for (std::size_t i = 0; i < bytes.size(); ++i) {
    const char c = bytes[i];
    const bool line_end = bytes.substr(i).starts_with("\r\n") || (c == '\n' && text.ends_with('\r'));
    const bool at_edge = c == ' ' && (text.ends_with('\n') || bytes.substr(i + 1).starts_with('\r'));
    const bool plain = line_end || (c >= ' ' && c <= '~' && c != '[' && c != ']' && c != '\\' && !at_edge);
    text += plain ? std::string(1, c) : fmt::format("\\x{:02X}", static_cast<unsigned char>(c));
  }
  return text;
}

std::string variable_name(const Reception& reception, const std::string& field) {
  return reception.name + "_" + replace_all(lower(field), "-", "_");
}

}  // namespace

const Record& Messages::imagine(Reception& reception, const std::string& peer, const Record& origin) {
  const auto mark = [&](std::string_view part) { return fmt::format("{}{}{}", stand_in_mark, reception.name, part); };
  const bool is_request = !reception.method.empty();
  const auto& from = origin.message;
  auto message = is_request ? sip::Message::request(reception.method, "sip:" + mark("uri"))
                            : sip::Message::response(*reception.codes.begin());
  const bool tagged = !is_request || FieldValue("To", from.first("To")).params.has("tag") ||
                      reception.method == "BYE" || reception.method == "ACK";
  message.append("Via", is_request ? fmt::format("SIP/2.0/UDP {0};branch={0}", mark("via")) : from.first("Via"));
  message.append("From", is_request ? fmt::format("<sip:{0}>;tag={0}", mark("from")) : from.first("From"));
  message.append("To", fmt::format("<sip:{}>{}", mark("to"), tagged ? ";tag=" + mark("to") : ""));
  message.append("Call-ID", origin.call_id());
  message.append("CSeq", fmt::format("{} {}", origin.cseq().number, is_request ? reception.method : from.method()));
  message.append("Record-Route", fmt::format("<sip:{}>", mark("route")));
  message.append("Contact", fmt::format("<sip:{}>", mark("contact")));
  if (reception.method == "REGISTER") message.append("Path", fmt::format("<sip:{}>", mark("path")));

  const Flow flow{Transport::udp, scene_.address_of(peer), scene_.address_of(scene_.role())};
  const auto& record =
      scene_.records().emplace_back(Record{.peer = peer, .flow = flow, .is_sip = true, .message = std::move(message)});
  receptions_[&record] = &reception;
  stand_in_for_value(record, "To");
  stand_ins_.push_back({fmt::format("\r\nRoute: <sip:{}>", mark("route")), "\r\n[routes]", &record, {}, true});
  stand_ins_.push_back({fmt::format(" sip:{} ", mark("contact")), " [next_url] ", &record, {}, true});
  if (!is_request) return record;
  stand_in_for_value(record, "From");
  for (const auto* const field : {"Via", "Record-Route", "Path"}) {
    if (record.message.has(field)) stand_in_for_lines(record, field);
  }
  return record;
}

void Messages::stand_in_for_value(const Record& owner, const std::string& field) {
  const auto name = variable_name(*reception_of(owner), field);
  const Match capture{"", FieldPatterns(field, scene_).line() + "([^\\r]*)", Match::Demand::present, "_,_," + name};
  stand_ins_.push_back({std::string(owner.message.first(field)), "[$" + name + "]", &owner, {capture}});
}

// A proxy may put its own line above the others or at the top of the header, so there can be two runs of them.
void Messages::stand_in_for_lines(const Record& owner, const std::string& field) {
  const auto name = variable_name(*reception_of(owner), field);
  const auto run = fmt::format("(({}[^\\r]*)+)(.*)", FieldPatterns(field, scene_).line());
  stand_ins_.push_back({fmt::format("\r\n{}: {}", field, owner.message.first(field)),
                        fmt::format("[${0}][${0}_more]", name),
                        &owner,
                        {{"", run, Match::Demand::nothing, fmt::format("_,{0},_,_,{0}_rest", name)},
                         {name + "_rest", run, Match::Demand::nothing, fmt::format("_,{}_more", name)}}});
}

Failure Messages::prepare(const Step& step) {
  auto text = boost::json::serialize(*step.source.value());
  for (const auto& entry : step.variables) text += entry.second;
  if (const auto* const send = std::get_if<Send>(&step.action); send != nullptr && send->body) {
    for (const auto& line : send->body->lines) text += line;
  }
  for (auto start = text.find("${"); start != std::string::npos; start = text.find("${", start + 2)) {
    const auto variable = text.substr(start + 2, text.find('}', start) - start - 2);
    if (step.variables.contains(variable)) continue;
    if (variable.starts_with("date") || contains(variable, '/'))
      return Error{"it needs a date, a key or credentials that are made during the run"};
    if (!contains(variable, ':')) continue;
    if (auto failure = define(scene_.expand(variable))) return failure;
  }
  return {};
}

Failure Messages::define(const std::string& variable) {
  const auto parts = split(variable, ':');
  const auto& owner = scene_.labelled(std::string(parts[0]));
  if (iequals(parts[1], "Call-ID")) return Error{"it quotes a Call-ID, which SIPp chooses"};
  const auto* const reception = reception_of(owner);
  if (reception == nullptr) {
    // The label may have named a message of the product before.
    return scene_.definition(variable) ? Error{"it gives one label to messages of both sides"} : Failure();
  }
  const auto name = fmt::format("{}_part{}", reception->name, stand_ins_.size());
  const auto mark = fmt::format("{}{}zz", stand_in_mark, variables_.size());
  variables_[mark] = variable;
  scene_.define(variable, mark);
  if (contains(parts[1], '#')) return {};  // Its mark stays in the text, and is found there.

  const FieldPatterns field(parts[1], scene_);
  const auto present = Match::Demand::present;
  std::vector<Match> captures{{"", fmt::format("{}({})", field.line(), field.value()), present, "_,_," + name}};
  if (parts.size() > 2) {
    const auto part = parts[2] == "uri" ? R"(^(([^"<]|"[^"]*")*<)?([^<>]+))"
                                        : fmt::format("(^|;)( *){} *= *([^; ]+)", loosely(parts[2]));
    captures.push_back({name, part, present, "_,_,_," + name + "_in"});
  }
  stand_ins_.push_back({mark, fmt::format("[${}{}]", name, parts.size() > 2 ? "_in" : ""), &owner, captures});
  return {};
}

const Record& Messages::add(Record composed) {
  auto parsed = sip::parse_message(composed.bytes);
  sip::Envelope envelope;
  if (const auto defect = sip::read_envelope(parsed, envelope)) composed.defect = defect->error;
  composed.message = std::move(parsed.message);
  composed.is_sip = true;
  return scene_.records().emplace_back(std::move(composed));
}

Failure Messages::use(StandIn& stand_in, const std::string& peer) {
  if (stand_in.owner->peer != peer) return Error{"a peer quotes what another peer received"};
  auto& reception = *reception_of(*stand_in.owner);
  // First, since SIPp leaves out the actions after a check that fails.
  reception.matches.insert(reception.matches.begin(), stand_in.captures.begin(), stand_in.captures.end());
  stand_in.captures.clear();
  if (!stand_in.needs_route) return {};
  reception.keeps_route = true;
  const bool only = route_of_.emplace(peer, stand_in.owner).first->second == stand_in.owner;
  return only ? Failure() : Error{"a peer has more than one route set or remote target, and SIPp keeps one"};
}

Result<std::string> Messages::text_of(const Record& sent) {
  const auto& message = sent.message;
  const auto* const call = message.find("Call-ID");
  const auto* const length = message.find("Content-Length");
  const auto end = sent.bytes.find("\r\n\r\n");
  if (sent.defect || call == nullptr || length == nullptr || end == std::string::npos ||
      to_number(message.first("Content-Length"), UINT32_MAX) != sent.bytes.size() - end - 4) {
    return Error{"it sends a malformed message"};
  }
  if (std::min(sent.bytes.find("\r\n "), sent.bytes.find("\r\n\t")) < end) return Error{"it sends folded lines"};
  auto text = escaped(sent.bytes);
  const auto set_field = [&](std::string_view line, std::string_view value) {
    const auto old = escaped(fmt::format("\r\n{}\r\n", line));
    if (const auto at = text.find(old); at != std::string::npos)
      text.replace(at, old.size(), fmt::format("\r\n{}: {}\r\n", line.substr(0, line.find(':')), value));
  };
  // SIPp takes all Call-IDs that are the same after "///" for one call.
  if (!contains(calls_, sent.call_id())) calls_.emplace_back(sent.call_id());
  const auto number = std::ranges::find(calls_, sent.call_id()) - calls_.begin();
  set_field(call->line, number == 0 ? "[call_id]" : fmt::format("{}///[call_id]", number + 1));
  if (!message.body().empty()) set_field(length->line, "[len]");

  for (auto& stand_in : stand_ins_) {
    if (text.find(stand_in.text) == std::string::npos) continue;
    if (auto failure = use(stand_in, sent.peer)) return *failure;
    text = replace_all(text, stand_in.text, stand_in.replacement);
  }
  if (text.find(stand_in_mark) != std::string::npos)
    return Error{"it quotes a part of the product's message that SIPp cannot pick out"};
  return replace_all(replace_all(text, unique_mark, "[call_id]"), "\r\n", "\n");
}

std::string Messages::as_written(std::string text) const {
  for (const auto& [mark, variable] : variables_) text = replace_all(text, mark, "${" + variable + "}");
  return replace_all(text, unique_mark, "${unique}");
}

Reception* Messages::reception_of(const Record& record) const {
  const auto found = receptions_.find(&record);
  return found == receptions_.end() ? nullptr : found->second;
}

}  // namespace mayday::conformance::sipp
