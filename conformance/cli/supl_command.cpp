#include "mayday/conformance/cli/supl_command.hpp"

#include <fmt/core.h>

#include "mayday/conformance/cli/commands.hpp"
#include "mayday/conformance/support/files.hpp"
#include "mayday/reference/base/json_text.hpp"
#include "mayday/reference/base/saved_text.hpp"
#include "mayday/reference/base/text.hpp"
#include "mayday/reference/crypto/gba.hpp"
#include "mayday/reference/supl/names.hpp"
#include "mayday/reference/ulp/decode.hpp"
#include "mayday/reference/ulp/schema.hpp"

namespace mayday::cli {
namespace {

using namespace conformance;

/// The octets of a file that holds them as they are, or in hexadecimal however that was saved.
Result<std::string> octets_in(const std::string& content, const std::string& name) {
  const auto text = decode_saved_text(content);
  const auto is_text = [](char c) { return (c >= ' ' && c <= '~') || contains(std::string_view("\t\r\n"), c); };
  // Any PDU of version 1 or 2 has an octet that is no text.
  if (!text || !std::ranges::all_of(*text, is_text)) return content;
  if (auto octets = ulp::from_hex_dump(*text)) return *octets;
  const auto at = text->find_first_not_of("0123456789abcdefABCDEF \t\r\n:");
  if (at == std::string::npos) return Error{name + ": the number of hexadecimal digits is odd"};
  return Error{describe({"expected a hexadecimal digit", at}, name, *text)};
}

}  // namespace

int gba_derive(const GbaArguments& arguments) {
  std::vector<crypto::Wiped> octets;
  for (const auto& [option, hex, size] :
       {std::tuple{"--ks", &arguments.ks, 32U}, std::tuple{"--rand", &arguments.rand, 16U},
        std::tuple{"--ua-id", &arguments.ua_id, 5U}}) {
    if (octets.emplace_back(crypto::Wiped::take(from_hex(*hex).value_or(""))).view().size() == size) continue;
    return complain({fmt::format("{}: expected {} hexadecimal digits", option, 2 * size)});
  }
  if (!supl::is_fqdn(arguments.naf)) return complain({"--naf: expected a host name"});
  if (!is_utf8(arguments.impi) || arguments.impi.size() > 65535)
    return complain({"--impi: expected up to 65535 octets of UTF-8"});
  const auto naf_id = arguments.naf + std::string(octets[2].view());
  const auto key = gba_ks_naf(octets[0], octets[1].view(), arguments.impi, naf_id);
  return print(pretty(boost::json::object{{"ks_naf", to_hex(key.view())}, {"naf_id", to_hex(naf_id)}}));
}

int decode_ulp(const std::string& path, bool reencode) {
  const auto content = read_file(path);
  if (!content) return complain(content.error());
  const auto name = display_name(path);
  const auto bytes = octets_in(*content, name);
  if (!bytes) return complain(bytes.error(), failed);
  const auto pdu = ulp::decode_pdu(to_hex(*bytes));
  if (!pdu)
    return complain({fmt::format("{}: octet {}: {}", name, pdu.error().offset.value_or(0), pdu.error().message)},
                    failed);
  if (const auto stated = pdu->at("length").get_int64(); stated != std::ssize(*bytes)) {
    complain(
        {fmt::format("{}: warning: the length field says {}, and the PDU has {} octets", name, stated, bytes->size())});
  }
  if (!reencode) return print(pretty(*pdu));
  const auto again = ulp::encode(ulp::pdu_type(), *pdu);
  return again ? print(to_hex(*again) + "\n") : complain(again.error());
}

}  // namespace mayday::cli
