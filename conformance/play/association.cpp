#include "mayday/conformance/play/association.hpp"

#include <fmt/core.h>

#include "mayday/conformance/play/field_value.hpp"
#include "mayday/reference/base/text.hpp"
#include "mayday/reference/relay/aka.hpp"
#include "mayday/reference/relay/bodies.hpp"
#include "mayday/reference/relay/frame.hpp"

namespace mayday::conformance {
namespace {

using Parts = std::vector<std::string_view>;
using relay::Challenge;

constexpr std::size_t key_size = 36;
constexpr std::string_view realm = "mcptt.example";

std::string text_of(const mikey::Key& key) {
  return to_hex(fmt::format("{}{}{}", key.secret.view(), octets::big_endian(key.csb_id, 4), key.rand));
}

mikey::Key test_key(std::string_view number) {
  Random random(fmt::format("test key {}", number));
  return mikey::Key::make(mikey::Purpose::gmk, random);
}

std::uint64_t sqn_in(std::string_view text, Scene& scene) {
  const auto sqn = to_number(text, (std::uint64_t{1} << 48U) - 1);
  if (!sqn) scene.complain("expected a sequence number of 48 bits: " + printable(text));
  return sqn.value_or(0);
}

/// One USIM, and the latest challenge that the scenario has had for it.
class Subscriber {
 public:
  static std::optional<Subscriber> named(std::string_view name, Scene& scene) {
    auto usim = relay::parse_usim(scene.key_file(fmt::format("usim-{}.json", name)));
    if (usim) return Subscriber(name, std::move(*usim), scene);
    scene.complain(usim.error().message);
    return std::nullopt;
  }

  std::string nonce(std::string_view sqn) {
    return remember(Challenge::make(usim_, std::string(realm), random().bytes(16), sqn_in(sqn, *scene_))).nonce;
  }

  std::string answer(const std::string& label, std::optional<std::uint64_t> sqn) {
    const auto& response = scene_->labelled(label).message;
    const auto challenge = Challenge::of(response);
    if (!challenge || !usim_.open_autn(challenge->rand, challenge->autn).authentic) {
      scene_->miss(fmt::format("an AKAv1-MD5 challenge in \"{}\" whose AUTN is authentic for {}", label, name_));
      return "";
    }
    const auto reported = scene_->definition("aka-reported/" + name_);
    if (reported && !sqn && usim_.open_autn(challenge->rand, challenge->autn).sqn <= sqn_in(*reported, *scene_))
      scene_->miss(fmt::format("a challenge in \"{}\" with a sequence number above {}", label, *reported));
    if (sqn) scene_->define("aka-reported/" + name_, std::to_string(*sqn));
    const FieldValue to("To", response.first("To"));
    return remember(*challenge)
        .answer(usim_, to.uri ? to.uri->text : "", "sip:" + challenge->realm, scene_->fresh_token(), sqn);
  }

  std::string seal(std::string_view number) {
    auto source = random();
    return relay::seal(test_key(number), latest().key(usim_), source);
  }

  std::string open(const std::string& label) {
    const auto& message = scene_->labelled(label).message;
    const auto delivery = relay::Delivery::of(message);
    const auto key = relay::open_sealed(
        delivery ? delivery->msk : relay::attribute_of(message.body(), relay::key_attribute), latest().key(usim_));
    if (!key) scene_->miss(fmt::format("a key in \"{}\" that opens under the SA-1 of {}", label, name_));
    return key ? text_of(*key) : "";
  }

  Challenge::Verdict judge(const sip::Message& request) { return latest().judge(request, usim_); }

 private:
  Subscriber(std::string_view name, crypto::Milenage usim, Scene& scene)
      : name_(name), usim_(std::move(usim)), scene_(&scene) {}

  Random random() { return Random(scene_->fresh_token()); }

  Challenge remember(Challenge challenge) {
    scene_->define("aka-latest/" + name_, challenge.nonce);
    return challenge;
  }

  Challenge latest() {
    const auto nonce = scene_->definition("aka-latest/" + name_);
    if (!nonce) scene_->complain("no earlier step has a nonce or an answer for " + name_);
    auto content = octets::from_base64(nonce.value_or("")).value_or("");
    content.resize(32);
    return {std::string(realm), nonce.value_or(""), content.substr(0, 16), content.substr(16)};
  }

  std::string name_;
  crypto::Milenage usim_;
  Scene* scene_;
};

std::string delivery_attribute(const std::string& label, std::string_view name, Scene& scene) {
  const auto delivery = relay::Delivery::of(scene.labelled(label).message);
  if (name != "tmgi" && name != "l2-group") scene.complain("expected tmgi or l2-group, not " + printable(name));
  const auto id = !delivery ? std::nullopt : name == "tmgi" ? delivery->tmgi : delivery->l2_group;
  if (!id) scene.miss(fmt::format("{} in \"{}\"", name, label));
  return id ? relay::id_text(*id, name == "tmgi" ? relay::tmgi_octets : relay::id_octets) : "";
}

}  // namespace

MaybeText association_variable(const std::string& variable, Scene& scene) {
  const Parts parts = split(variable, '/');
  const auto kind = parts.front();
  if (kind == "key" && parts.size() == 2) return text_of(test_key(parts[1]));
  if (parts.size() != 3 && (kind != "aka" || parts.size() != 4)) return std::nullopt;
  if (kind == "delivery") return delivery_attribute(std::string(parts[1]), parts[2], scene);
  if (kind != "aka" && kind != "aka-nonce" && kind != "sealed" && kind != "opened") return std::nullopt;
  auto subscriber = Subscriber::named(parts[kind == "aka" ? 2 : 1], scene);
  if (!subscriber) return "";
  if (kind == "aka-nonce") return subscriber->nonce(parts[2]);
  if (kind == "sealed") return subscriber->seal(parts[2]);
  if (kind == "opened") return subscriber->open(std::string(parts[2]));
  return subscriber->answer(std::string(parts[1]),
                            parts.size() == 4 ? std::optional(sqn_in(parts[3], scene)) : std::nullopt);
}

std::optional<mikey::Key> media_key(const std::string& text, Scene& scene) {
  const auto expanded = scene.expand(text);
  const auto bytes = from_hex(expanded).value_or("");
  if (bytes.size() == key_size) {
    return mikey::Key{octets::Secret(bytes.substr(0, 16)),
                      static_cast<std::uint32_t>(octets::number_in(bytes.substr(16, 4))), bytes.substr(20)};
  }
  if (!expanded.empty()) scene.complain("expected a key, its id and a RAND in hexadecimal: " + printable(text));
  return std::nullopt;
}

std::optional<Mismatch> judge_aka(const Record& request, const std::string& test, Scene& scene) {
  const auto text = scene.expand(test);
  const Parts parts = split(text, '/');
  auto subscriber = Subscriber::named(parts.front(), scene);
  const bool resynchronises = parts.size() > 1;
  Mismatch mismatch{resynchronises ? fmt::format("an authentic AUTS for the sequence number {}", parts[1])
                                   : fmt::format("the response of {} to the latest nonce", text),
                    "no credentials for that nonce"};
  if (!subscriber) return mismatch;
  const auto verdict = subscriber->judge(request.message);
  if (resynchronises ? verdict.sqn == sqn_in(parts[1], scene) : verdict.right) return std::nullopt;
  if (verdict.answers) mismatch.actual = verdict.right ? "a response" : "wrong credentials";
  if (verdict.sqn) mismatch.actual = fmt::format("AUTS for {}", *verdict.sqn);
  return mismatch;
}

}  // namespace mayday::conformance
