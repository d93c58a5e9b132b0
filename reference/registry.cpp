#include "mayday/reference/registry.hpp"

#include <fmt/format.h>

#include "mayday/reference/base/saved_text.hpp"
#include "mayday/reference/base/text.hpp"
#include "mayday/reference/emergency/pcscf.hpp"
#include "mayday/reference/first_to_answer/roles.hpp"
#include "mayday/reference/ibcf/ibcf.hpp"
#include "mayday/reference/mikey/decode.hpp"
#include "mayday/reference/passport/detail/decode.hpp"
#include "mayday/reference/priority/roles.hpp"
#include "mayday/reference/relay/roles.hpp"
#include "mayday/reference/sdp/decode.hpp"
#include "mayday/reference/sip/decode.hpp"
#include "mayday/reference/supl/roles.hpp"
#include "mayday/reference/ulp/decode.hpp"

namespace mayday {
namespace {

template <class T>
Result<const T*> find_named(const std::vector<T>& all, std::string_view name, std::string_view what) {
  std::vector<std::string_view> names;
  for (const auto& one : all) {
    if (one.name == name) return &one;
    names.push_back(one.name);
  }
  return Error{fmt::format("there is no {} \"{}\"; there are: {}", what, printable(name), fmt::join(names, ", "))};
}

// An editor may have left empty lines after the text.
std::string restore_lines(std::string_view text) {
  const auto lines = with_line_ends(text, "\r\n");
  return lines.substr(0, lines.find_last_not_of("\r\n") + 1);
}

}  // namespace

const std::vector<RoleType>& role_types() {
  static const std::vector<RoleType> all{
      {"pcscf",
       [](const Json& config, const Surroundings& around) { return emergency::make_pcscf(config, around.seed); },
       {"registration", "cell-location", "protected-port", "bearer-control", "any-method", "proportional-timers",
        "timer-c", "unknown-path-mtu", "pstn-media", "rph-subscription", "priority-indication", "priority-verstat",
        "reference-choices"}},
      {"s-cscf", priority::make_s_cscf, {"any-method", "priority-indication", "reference-choices"}},
      {"priority-as",
       priority::make_priority_as,
       {"any-method", "priority-indication", "digest-pin", "reference-choices"}},
      {"signer", priority::make_signer, {"any-method", "priority-verstat", "reference-choices"}},
      {"transit",
       priority::make_transit,
       {"any-method", "priority-verstat", "certificate-stimulus", "reference-choices"}},
      {"verifier",
       priority::make_verifier,
       {"any-method", "priority-verstat", "certificate-stimulus", "reference-choices"}},
      {"ibcf", ibcf::make_ibcf, {"any-method", "priority-verstat", "session-release", "reference-choices"}},
      {"set", supl::make_set, {"gba", "old-tls", "emergency-window", "gives-up", "reference-choices"}},
      {"e-slp",
       supl::make_e_slp,
       {"gba", "old-tls", "http-zn", "home-from-address", "weak-authentication", "gives-up", "reference-choices"}},
      {"bsf", supl::make_bsf, {"http-zn"}},
      {"mcptt-server", mcptt::make_server, {"mcptt-sip", "key-update", "reference-choices"}},
      {"mcptt-client", mcptt::make_client, {"mcptt-sip", "key-update", "test-media", "reference-choices"}},
      {"relay", relay::make_relay, {"relay-encodings", "any-method", "reference-choices"}},
      {"remote-ue", relay::make_remote_ue, {"relay-encodings", "any-method", "reference-choices"}},
      {"group-server", relay::make_group_server, {"relay-encodings", "any-method", "reference-choices"}},
  };
  return all;
}

const std::vector<Codec>& codecs() {
  static const std::vector<Codec> all{
      {"sip", sip::decode, sip::restore_line_ends},  {"sdp", sdp::decode, restore_lines},
      {"identity", passport::decode, restore_lines}, {"mikey", mikey::decode, restore_lines},
      {"eccsi", mikey::run_eccsi, restore_lines},    {"sakke", mikey::run_sakke, restore_lines},
      {"uid", mikey::run_uid, restore_lines},        {"srtp", mikey::run_srtp, restore_lines},
      {"ulp", ulp::decode_pdu, restore_lines},
  };
  return all;
}

Result<const RoleType*> find_role_type(std::string_view name) { return find_named(role_types(), name, "role"); }
Result<const Codec*> find_codec(std::string_view name) { return find_named(codecs(), name, "codec"); }

}  // namespace mayday
