// The cryptography as codecs, so that vectors can hold any implementation of it to known answers.

#include <map>

#include <boost/json/value.hpp>
#include <fmt/format.h>

#include "mayday/reference/base/text.hpp"
#include "mayday/reference/crypto/eccsi.hpp"
#include "mayday/reference/crypto/sakke.hpp"
#include "mayday/reference/mikey/decode.hpp"
#include "mayday/reference/mikey/domain.hpp"
#include "mayday/reference/mikey/key.hpp"

namespace mayday::mikey {
namespace {

namespace json = boost::json;
using octets::Secret;

/// Lines of "name: value". A value that is missing or malformed gives a default, and the first complaint is kept.
class Values {
 public:
  Values(std::string_view text, const std::vector<std::string_view>& names) : text_(text) {
    for (const auto line : split(text, '\n')) {
      if (trim(line).empty()) continue;
      const auto colon = line.find(':');
      const auto name = trim(line.substr(0, colon));
      if (colon == std::string_view::npos || !contains(names, name)) {
        complain(line, fmt::format("expected one of {}, and a colon", fmt::join(names, ", ")));
      } else if (!values_.emplace(name, trim(line.substr(colon + 1))).second) {
        complain(line, "this name stands twice");
      }
    }
  }

  [[nodiscard]] bool has(std::string_view name) const { return values_.contains(name); }
  [[nodiscard]] const Failure& failure() const { return failure_; }

  std::string_view text(std::string_view name) {
    if (has(name)) return values_.at(name);
    if (!failure_) failure_ = Error{fmt::format("expected a line for {}", name)};
    return text_.substr(0, 0);
  }

  std::string bytes(std::string_view name, std::size_t size = 0) {
    const auto value = from_hex(text(name));
    if (!value) complain(text(name), "expected pairs of hexadecimal digits");
    if (value && size != 0 && value->size() != size) complain(text(name), fmt::format("expected {} octets", size));
    return value.value_or("");
  }

  std::int64_t number(std::string_view name, std::uint64_t least, std::uint64_t most) {
    const auto value = to_number(text(name), most);
    if (value && *value >= least) return static_cast<std::int64_t>(*value);
    complain(text(name), fmt::format("expected a number from {} to {}", least, most));
    return static_cast<std::int64_t>(least);
  }

 private:
  void complain(std::string_view place, std::string message) {
    if (!failure_) failure_ = Error{std::move(message), place.data() - text_.data()};
  }

  std::string_view text_;
  std::map<std::string_view, std::string_view> values_;
  Failure failure_;
};

json::object answer(std::string_view name, json::value value) {
  json::object object;
  object[name] = std::move(value);
  return object;
}

}  // namespace

Result<json::object> run_eccsi(std::string_view text) {
  Values in(text, {"kpak", "id", "ssk", "pvt", "message", "signature"});
  const auto kpak = in.bytes("kpak");
  const auto id = in.bytes("id");
  const auto failure = in.has("ssk") ? eccsi::validate(kpak, id, {Secret(in.bytes("ssk")), in.bytes("pvt")})
                                     : eccsi::verify(kpak, id, in.bytes("message"), in.bytes("signature"));
  if (in.failure() || failure) return in.failure() ? *in.failure() : *failure;
  return answer("valid", true);
}

Result<json::object> run_sakke(std::string_view text) {
  Values in(text, {"z", "id", "ssv", "rsk", "data"});
  const auto z = in.bytes("z");
  const auto id = in.bytes("id");
  const Secret secret(in.bytes(in.has("ssv") ? "ssv" : "rsk"));
  const auto data = in.has("data") ? in.bytes("data") : "";
  if (in.failure()) return *in.failure();
  const auto kms = sakke::PublicKey::parse(z);
  const auto recipient = kms ? sakke::Recipient::make(*kms, id) : kms.error();
  if (!recipient) return recipient.error();
  if (in.has("ssv")) {
    const auto made = recipient->encapsulate(secret);
    if (!made) return made.error();
    return answer("data", json::string(to_hex(*made)));
  }
  const auto key = sakke::ReceiverKey::parse(*recipient, secret);
  if (!key) return key.error();
  if (!in.has("data")) {
    if (!key->is_valid()) return Error{"the RSK was not made for this identifier by this KMS"};
    return answer("valid", true);
  }
  const auto ssv = key->decapsulate(data);
  if (!ssv) return ssv.error();
  return answer("ssv", json::string(to_hex(ssv->view())));
}

Result<json::object> run_uid(std::string_view text) {
  Values in(text, {"user", "kms", "period", "offset", "ntp_seconds"});
  const Domain domain{std::string(in.text("kms")), in.number("period", 1, UINT32_MAX),
                      in.number("offset", 0, UINT32_MAX)};
  const auto user = in.text("user");
  const auto seconds = in.number("ntp_seconds", 0, std::uint64_t{1} << 60U);
  if (in.failure()) return *in.failure();
  const auto number = domain.period_at(WallTime(std::chrono::seconds(seconds - ntp_at_unix_epoch)));
  if (!number) return Error{"the time lies before the first key period"};
  return json::object{{"period_no", *number}, {"uid", to_hex(domain.uid(user, *number))}};
}

Result<json::object> run_srtp(std::string_view text) {
  Values in(text, {"key", "key_id", "rand", "cs_id", "packet"});
  const Key key{Secret(in.bytes("key", 16)), static_cast<std::uint32_t>(octets::number_in(in.bytes("key_id", 4))),
                in.bytes("rand")};
  const auto master = key.srtp_master(static_cast<std::uint8_t>(in.number("cs_id", 0, 255)));
  const auto packet = in.has("packet") ? in.bytes("packet") : "";
  if (in.failure()) return *in.failure();
  json::object object{{"master_key", to_hex(master.key.view())}, {"master_salt", to_hex(master.salt.view())}};
  if (!in.has("packet")) return object;
  const auto rtp = srtp::Stream(master, srtp::Stream::Direction::inbound).unprotect(packet);
  if (!rtp) return rtp.error();
  object["rtp"] = to_hex(*rtp);
  return object;
}

}  // namespace mayday::mikey
