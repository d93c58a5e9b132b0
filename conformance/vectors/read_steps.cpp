#include <fmt/format.h>

#include "mayday/conformance/supl/steps.hpp"
#include "mayday/conformance/vectors/library.hpp"
#include "mayday/conformance/vectors/mcptt_parts.hpp"
#include "mayday/reference/base/text.hpp"

namespace mayday::conformance {
namespace {

/// The index of the one key among `keys` that the object has.
std::size_t only_one(const Json& json, const std::vector<std::string_view>& keys) {
  const auto present = [&](std::string_view key) { return static_cast<bool>(json[key]); };
  if (std::ranges::count_if(keys, present) == 1) return std::ranges::find_if(keys, present) - keys.begin();
  json.complain(fmt::format("expected exactly one of {}", fmt::join(keys, ", ")));
  return 0;
}

std::vector<std::string> read_header_lines(const Json& json) {
  for (const auto& line : json.items()) {
    if (line.string().empty()) line.complain("expected a header line");
  }
  return json.strings();
}

class StepReader {
 public:
  StepReader(const Library& library, const Requirements& requirements, Scenario& scenario)
      : library_(library), requirements_(requirements), scenario_(scenario) {}

  Failure read(const Json& list, const Step* outer = nullptr, int depth = 0) {
    std::size_t number = 0;
    for (const auto& json : list.required().items()) {
      json.keys({"send", "expect", "expect_none", "check", "wait", "stimulus", "undeliverable", "sign", "include",
                 "with", "requirements", "note"});
      static_cast<void>(json["note"].string(""));
      Step step{.action = Duration(), .source = json, .number = ++number, .blamed = blamed(json["requirements"])};
      if (outer != nullptr)
        std::tie(step.number, step.fixture, step.variables) = std::tie(outer->number, outer->fixture, outer->variables);
      if (json["with"] && !json["include"]) json["with"].complain("this goes with \"include\"");
      switch (only_one(
          json, {"send", "expect", "expect_none", "check", "wait", "stimulus", "undeliverable", "sign", "include"})) {
        case 0: step.action = send(json["send"]); break;
        case 1: step.action = expect(json["expect"], false); break;
        case 2: step.action = expect(json["expect_none"], true); break;
        case 3: step.action = check(json["check"]); break;
        case 4: step.action = read_duration(json["wait"]); break;
        case 5: step.action = stimulus(json["stimulus"]); break;
        case 6: step.action = Undeliverable{json["undeliverable"].string()}; break;
        case 7: step.action = sign(json["sign"]); break;
        default: include(json, std::move(step), depth); continue;
      }
      scenario_.steps.push_back(std::move(step));
    }
    return list.failure() ? list.failure() : elsewhere_;
  }

 private:
  Requirements blamed(const Json& json) const {
    if (!json) return requirements_;
    auto named = read_requirements(json);
    for (const auto* const requirement : named) {
      if (!contains(requirements_, requirement)) {
        json.complain(fmt::format("{} is not among the vector's requirements", requirement->id));
      }
    }
    return named;
  }

  void note(Failure failure) {
    if (!elsewhere_) elsewhere_ = std::move(failure);
  }

  void include(const Json& json, Step context, int depth) {
    const auto* const fixture = find_named(library_.fixtures, json["include"], "fixture");
    if (depth == 8) json["include"].complain("fixtures include each other more than 8 deep");
    if (fixture == nullptr || json.failure()) return;
    fixture->keys({"why", "needs", "defaults", "steps"});
    static_cast<void>((*fixture)["why"].string());
    auto variables = (*fixture)["defaults"].string_map();
    for (const auto& [name, value] : json["with"].members()) {
      if (!variables.contains(name)) value.complain("the fixture has no variable of this name among its defaults");
      // An inner fixture may be handed the variables of the outer one.
      auto text = value.string();
      for (const auto& [outer, given] : context.variables)
        text = replace_all(text, fmt::format("${{{}}}", outer), given);
      variables[name] = text;
    }
    for (auto& need : (*fixture)["needs"].strings()) {
      if (!contains(scenario_.needs, need)) scenario_.needs.push_back(std::move(need));
    }
    context.fixture = json["include"].string();
    context.variables = std::move(variables);
    note(read((*fixture)["steps"], &context, depth + 1));
  }

  std::optional<BodyText> body(const Json& json) {
    const auto* const found = json.is_string() ? find_named(library_.bodies, json, "body") : &json;
    if (found == nullptr || !*found) return std::nullopt;
    found->keys({"type", "lines"});
    BodyText text{(*found)["type"].string(), (*found)["lines"].required().strings()};
    note(found->failure());
    return text;
  }

  Send send(const Json& json) {
    if (is_supl_role(scenario_.role)) return read_supl_send(json, scenario_);
    const std::vector<std::string_view> kinds{"request", "reply", "cancel", "ack",     "repeat",
                                              "sip",     "hex",   "rtp",    "datagram"};
    const auto which = only_one(json, kinds);
    Send result{.kind = static_cast<Send::Kind>(which)};
    std::vector<std::string_view> keys{kinds[which], "from", "to", "as", "transport", "auto_ack", "split"};
    if (result.kind <= Send::Kind::ack) keys.insert(keys.end(), {"headers", "prepend", "omit", "body", "mikey"});
    if (result.kind == Send::Kind::request) keys.insert(keys.end(), {"uri", "dialog", "follows"});
    if (result.kind == Send::Kind::reply) keys.emplace_back("tag");
    json.keys(keys);

    const auto subject = json[kinds[which]];
    if (result.kind == Send::Kind::reply) {
      result.status = static_cast<int>(subject.integer(100, 699));
    } else if (result.kind == Send::Kind::sip) {
      result.lines = subject.strings();
    } else if (result.kind == Send::Kind::hex) {
      result.subject = from_hex(subject.string()).value_or("");
      if (result.subject.empty()) subject.complain("expected pairs of hexadecimal digits");
    } else if (result.kind == Send::Kind::rtp) {
      result.rtp = read_rtp_to_send(subject);
    } else if (result.kind == Send::Kind::datagram) {
      result.datagram = read_datagram(subject, false);
    } else {
      result.subject = subject.string();
    }
    if (result.kind == Send::Kind::request && !json["dialog"]) json["uri"].required();
    result.from = json["from"].string();
    result.to = maybe_text(json["to"]);
    result.label = maybe_text(json["as"]);
    result.uri = maybe_text(json["uri"]);
    result.dialog = maybe_text(json["dialog"]);
    result.follows = maybe_text(json["follows"]);
    result.tag = maybe_text(json["tag"]);
    result.transport = maybe_transport(json["transport"]);
    result.headers = read_header_lines(json["headers"]);
    result.prepend = read_header_lines(json["prepend"]);
    result.omit = json["omit"].strings();
    result.body = body(json["body"]);
    result.mikey = read_mikey_to_send(json["mikey"]);
    result.auto_ack = json["auto_ack"].boolean(true);
    for (const auto& offset : json["split"].items()) result.split.push_back(offset.integer(1, INT32_MAX));
    std::ranges::sort(result.split);
    return result;
  }

  Expect expect(const Json& json, bool none) {
    if (is_supl_role(scenario_.role)) return read_supl_expect(json, scenario_, none);
    if (none) {
      json.keys({"to", "not", "sip", "rtp", "datagram", "retransmission", "repeats_after", "for"});
      if (json["rtp"] || json["datagram"]) only_one(json, {"sip", "rtp", "datagram"});
      if (json["repeats_after"]) only_one(json, {"repeats_after", "retransmission"});
    } else {
      json.keys({"to", "not", "as", "sip", "hex", "rtp", "datagram", "retransmission", "within", "not_before", "since",
                 "after"});
      only_one(json, {"sip", "hex", "rtp", "datagram"});
      if (json["since"] || json["not_before"]) json[json["since"] ? "not_before" : "since"].required();
    }
    const bool either = !none && json["retransmission"].is_string() && json["retransmission"].choice({"either"}) == 0;
    Expect result{.none = none,
                  .to = one_or_more_strings(json["to"].required()),
                  .except = one_or_more_strings(json["not"]),
                  .label = maybe_text(json["as"]),
                  .hex = maybe_text(json["hex"]),
                  .since = maybe_text(json["since"]),
                  .retransmission = !either && json["retransmission"].boolean(false),
                  .extra = read_duration(json[none ? "for" : "within"]),
                  .not_before = read_duration(json["not_before"]),
                  .rtp = read_rtp_test(json["rtp"], none),
                  .may_repeat = either,
                  .datagram = read_datagram(json["datagram"], true),
                  .after = maybe_text(json["after"]),
                  .repeats_after = maybe_text(json["repeats_after"])};
    if (json["sip"]) result.sip = read_message_test(json["sip"]);
    if (result.hex) {
      auto pattern = replace_all(*result.hex, "..", "00");
      if (pattern.ends_with('*')) pattern.pop_back();
      if (from_hex(pattern).value_or("").empty()) json["hex"].complain("expected pairs of hexadecimal digits or dots");
    }
    return result;
  }

  static Check check(const Json& json) {
    json.keys({"message", "sip"});
    return {json["message"].string(), read_message_test(json["sip"].required())};
  }

  static Sign sign(const Json& json) {
    json.keys({"as", "key", "claims", "header", "age_s"});
    if (!json["claims"].required().is_string()) static_cast<void>(json["claims"].members());
    static_cast<void>(json["header"].members());
    return {json["as"].string(), json["key"].string(), json["claims"], json["header"],
            std::chrono::seconds(json["age_s"].integer(-INT32_MAX / 2, INT32_MAX / 2, 0))};
  }

  static Signal stimulus(const Json& json) {
    json.keys({"name", "with"});
    return {json["name"].string(), json["with"].string_map()};
  }

  const Library& library_;
  const Requirements& requirements_;
  Scenario& scenario_;
  Failure elsewhere_;  ///< In a fixture or a body, which may stand in another file.
};

}  // namespace

Failure read_steps(const Json& json, const Library& library, const Requirements& requirements, Scenario& scenario) {
  return StepReader(library, requirements, scenario).read(json);
}

}  // namespace mayday::conformance
