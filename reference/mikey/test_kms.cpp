#include "mayday/reference/mikey/test_kms.hpp"

#include <boost/json/value.hpp>

#include "mayday/reference/base/text.hpp"
#include "mayday/reference/crypto/eccsi.hpp"
#include "mayday/reference/crypto/sakke.hpp"

namespace mayday::mikey {
namespace {

boost::json::object describe(const Domain& domain) {
  return {{"uri", domain.uri}, {"period", domain.period}, {"offset", domain.offset}};
}

}  // namespace

TestKms TestKms::create(Domain domain, Random& random) {
  return {std::move(domain), sakke::make_master_secret(random), eccsi::make_master_secret(random)};
}

Result<TestKms> TestKms::read(const Json& json) {
  json.keys({"uri", "period", "offset", "sakke_secret", "ksak"});
  TestKms kms{Domain::read(json), octets::Secret(read_octets(json["sakke_secret"])),
              octets::Secret(read_octets(json["ksak"]))};
  if (const auto z = sakke::public_key_of(kms.sakke_secret); !z) json["sakke_secret"].complain(z.error().message);
  if (const auto kpak = eccsi::public_key_of(kms.ksak); !kpak) json["ksak"].complain(kpak.error().message);
  if (auto failure = json.failure()) return *failure;
  return kms;
}

boost::json::object TestKms::to_json() const {
  auto object = describe(domain);
  object["sakke_secret"] = to_hex(sakke_secret.view());
  object["ksak"] = to_hex(ksak.view());
  return object;
}

boost::json::object TestKms::certificate() const {
  auto object = describe(domain);
  object["z"] = to_hex(*sakke::public_key_of(sakke_secret));
  object["kpak"] = to_hex(*eccsi::public_key_of(ksak));
  return object;
}

Result<boost::json::object> TestKms::issue(std::string_view user, std::int64_t period_number, Random& random) const {
  if (user.empty() || user.size() > max_uri_size || !is_utf8(user))
    return Error{"a user's URI has to be 1 to 1024 octets of UTF-8"};
  const auto uid = domain.uid(user, period_number);
  const auto rsk = sakke::extract(sakke_secret, uid);
  if (!rsk) return rsk.error();
  const auto pair = eccsi::issue(ksak, uid, random);
  if (!pair) return pair.error();
  return boost::json::object{{"uri", user},
                             {"kms", domain.uri},
                             {"period_no", period_number},
                             {"uid", to_hex(uid)},
                             {"rsk", to_hex(rsk->view())},
                             {"ssk", to_hex(pair->ssk.view())},
                             {"pvt", to_hex(pair->pvt)}};
}

}  // namespace mayday::mikey
