#include "mayday/conformance/supl/steps.hpp"

#include <fmt/format.h>

#include "mayday/reference/base/text.hpp"

namespace mayday::conformance {
namespace {

/// `details` are parted by spaces, and each is a name with its values: none for any text, and # for a number.
struct Word {
  std::string_view role;
  bool sent;               ///< By a peer, and not by the product.
  std::string_view peers;  ///< How their names start.
  std::string_view message;
  std::string_view details;
};

#define ALERTS "handshake_failure|bad_certificate|access_denied|decrypt_error|unknown_psk_identity"
#define OUTCOME "outcome=served|supl-error|tls-error|closed|closed-late"
#define VERSION "version=1.0|1.1|1.2"
#define YES_NO "=true|false"

// clang-format off
constexpr Word vocabulary[]{
  {"set", true, "e-slp", "SUPL INIT", "address=fqdn|ip|none form=published|draft|ordinary version=1|2 mac" YES_NO " repeat" YES_NO},
  {"set", true, "e-slp", "ServerHello", "method=psk|rsa hint certificate=own|other-name|untrusted|expired suite=best|baseline " VERSION},
  {"set", true, "e-slp", "Finished", "forged" YES_NO},
  {"set", true, "e-slp", "Alert", "description=" ALERTS " close" YES_NO},
  {"set", true, "e-slp", "SUPL END", "status=invalidSessionId|authNetFailure|authSuplinitFailure close" YES_NO},
  {"set", true, "e-slp", "close", ""},
  {"set", true, "bsf", "Ub challenge", "sqn=fresh|stale mac=right|wrong res=any|with-zero"},
  {"set", true, "bsf", "Ub success", "lifetime_s=# rspauth=right|wrong|none"},
  {"set", true, "h-slp", "whitelist", "e_slps lifetime_s=# cell_only" YES_NO},
  {"set", true, "bsf h-slp", "HTTP error", "status=# always" YES_NO},
  {"set", false, "", "ClientHello", "psk" YES_NO " rsa" YES_NO " resumes" YES_NO " server_name=right|wrong|none"},
  {"set", false, "", "ClientKeyExchange", "method=psk|rsa btid=latest|earlier|unknown prefixed" YES_NO},
  {"set", false, "", "Finished", ""},
  {"set", false, "", "Certificate", ""},
  {"set", false, "", "CertificateVerify", ""},
  {"set", false, "", "SUPL POS INIT", "secure" YES_NO " answers" YES_NO " hash=sha-256|sha-1|none"},
  {"set", false, "", "SUPL START", ""},
  {"set", false, "", "Ub request", "answer=none|right|wrong|auts"},
  {"set", false, "", "whitelist request", "plmn lac=# ci=#"},

  {"e-slp", true, "set stranger", "ClientHello", "suites=both|psk|rsa|baseline|ephemeral-first resumes " VERSION},
  {"e-slp", true, "set stranger", "ClientKeyExchange", "btid=preloaded|first|second|foreign key=right|wrong prefix=gba|other"},
  {"e-slp", true, "set stranger", "SUPL POS INIT", "init imsi=# session=right|wrong ver=right|wrong|none"},
  {"e-slp", true, "set stranger", "SUPL START", ""},
  {"e-slp", true, "set stranger", "close", ""},
  {"e-slp", true, "bsf", "Zn answer", "imsi=# lifetime_s=#"},
  {"e-slp", true, "bsf", "HTTP error", "status=# always" YES_NO},
  {"e-slp", false, "", "SUPL INIT", "mac" YES_NO " session_id" YES_NO " notification" YES_NO " address=fqdn|ip|none|other"},
  {"e-slp", false, "", "ServerHello", "method=psk|rsa|ephemeral resumed" YES_NO " " VERSION},
  {"e-slp", false, "", "Certificate", "names_e_slp" YES_NO},
  {"e-slp", false, "", "ServerKeyExchange", "hinted" YES_NO},
  {"e-slp", false, "", "CertificateRequest", ""},
  {"e-slp", false, "", "ServerHelloDone", "empty" YES_NO},
  {"e-slp", false, "", "Finished", ""},
  {"e-slp", false, "", "SUPL RESPONSE", OUTCOME},
  {"e-slp", false, "", "Zn request", "btid=first|second|other naf_id=right|wrong"},

  {"set e-slp", false, "", "SUPL POS", OUTCOME},
  {"set e-slp", false, "", "SUPL END", OUTCOME " status"},
  {"set e-slp", false, "", "Alert", OUTCOME " description=" ALERTS "|other"},
  {"set e-slp", false, "", "close", OUTCOME},
  {"set e-slp", false, "", "TLS failure", "cause"},

  {"bsf", true, "ue", "Ub request", "answer=none|right|wrong|auts|forged-auts impi"},
  {"bsf", true, "naf other-naf", "Zn request", "btid=latest|unknown fqdn"},
  {"bsf", false, "", "Ub challenge", "authentic" YES_NO " fresh" YES_NO " auth_int" YES_NO},
  {"bsf", false, "", "Ub success", "btid=right|wrong rspauth=right|wrong|none valid" YES_NO},
  {"bsf", false, "", "Zn answer", "key=right|wrong"},
  {"bsf", false, "", "HTTP error", "status=#"},
};
// clang-format on

const Word* find_word(const Json& name, std::string_view role, bool sent) {
  std::vector<std::string_view> names;
  for (const auto& word : vocabulary) {
    if (!contains(split(word.role, ' '), role) || word.sent != sent) continue;
    if (word.message == name.string()) return &word;
    names.push_back(word.message);
  }
  name.complain(fmt::format("expected one of {}", fmt::join(names, ", ")));
  return nullptr;
}

/// A detail may belong to any of the messages. In an expectation, its value may be a list.
void check_details(const Json& with, const std::vector<const Word*>& words, const Scenario& scenario, bool sent) {
  std::map<std::string_view, std::string_view> known;
  if (!sent) known["peer"];
  for (const auto* const word : words) {
    for (const auto detail : split(word->details, ' ')) {
      const auto parts = split(detail, '=');
      if (!detail.empty()) known[parts.front()] = parts.size() > 1 ? parts.back() : "";
    }
  }
  std::vector<std::string_view> names;
  names.reserve(known.size());
  for (const auto& entry : known) names.push_back(entry.first);
  for (const auto& [name, given] : with.keys(names).members()) {
    const auto values = known.contains(name) ? known.at(name) : "";
    for (const auto& item : sent ? std::vector{given} : given.one_or_more()) {
      const auto text = detail_text(item);
      const bool names_peer = name == "peer" || name == "init" || (sent && name == "resumes");
      if (text.find("${") != std::string::npos) continue;
      if (names_peer && !scenario.cast.peers.contains(text)) item.complain("there is no such peer");
      if (values.empty() ||
          (values == "#" ? to_number(text, 999'999'999'999'999).has_value() : contains(split(values, '|'), text)))
        continue;
      item.complain(values == "#" ? "expected a number" : "expected one of " + replace_all(values, "|", ", "));
    }
  }
}

}  // namespace

bool is_supl_role(std::string_view role) { return role == "set" || role == "e-slp" || role == "bsf"; }

std::string detail_text(const Json& json) {
  if (json.is_bool()) return json.boolean() ? "true" : "false";
  return json.is_string() ? json.string() : std::to_string(json.integer(0, INT32_MAX));
}

Send read_supl_send(const Json& json, const Scenario& scenario) {
  json.keys({"from", "message", "with", "optional"});
  static_cast<void>(json["optional"].boolean(false));
  Send send{.subject = json["message"].string(), .from = json["from"].string()};
  const auto* const word = find_word(json["message"], scenario.role, true);
  if (word == nullptr) return send;
  const auto may_send = [&](std::string_view kind) { return send.from.starts_with(kind); };
  if (send.from.find("${") == std::string::npos && std::ranges::none_of(split(word->peers, ' '), may_send)) {
    json["from"].complain(fmt::format("this peer sends no {}", word->message));
  }
  check_details(json["with"], {word}, scenario, true);
  return send;
}

Expect read_supl_expect(const Json& json, const Scenario& scenario, bool none) {
  const auto* const time = none ? "for" : "within";
  json.keys({"to", "message", "with", time});
  if (!none || json["with"]) json["message"].required();
  std::vector<const Word*> words;
  for (const auto& name : json["message"].one_or_more()) {
    if (const auto* const word = find_word(name, scenario.role, false)) words.push_back(word);
  }
  check_details(json["with"], words, scenario, false);
  return {.none = none, .to = one_or_more_strings(json["to"].required()), .extra = read_duration(json[time])};
}

}  // namespace mayday::conformance
