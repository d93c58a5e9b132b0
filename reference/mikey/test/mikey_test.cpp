#include <boost/json/serialize.hpp>
#include <gmock/gmock.h>
#include <rapidcheck/gtest.h>

#include "mayday/reference/base/text.hpp"
#include "mayday/reference/crypto/detail/sakke_curve.hpp"
#include "mayday/reference/mikey/exchange.hpp"
#include "mayday/reference/mikey/freshness.hpp"
#include "mayday/reference/mikey/key_mgmt.hpp"
#include "mayday/reference/mikey/test_kms.hpp"

namespace mayday::mikey {
namespace {

using namespace std::chrono_literals;
using octets::Secret;
using testing::HasSubstr;

const Domain domain{"kms.example", 86'400, 0};
const WallTime midnight = domain.start_of(46'400);

/// Keys of a and b for the day before midnight.
const Keyring& keys() {
  static const auto keyring = [] {
    Random random("keys");
    const auto kms = TestKms::create(domain, random);
    const boost::json::object file{{"kms", kms.certificate()},
                                   {"users", {*kms.issue("a", 46'399, random), *kms.issue("b", 46'399, random)}}};
    return *Keyring::read(*Json::parse(boost::json::serialize(file), "keys"));
  }();
  return *keyring;
}

Result<Message> sealed(const std::string& seed, bool hidden = false, WallTime time = midnight - 1s) {
  Random random(seed);
  return seal(Key::make(Purpose::pck, random), {"a", "b", "", "", hidden}, keys(), time, random);
}

std::size_t below(std::size_t bound) {
  return *rc::gen::resize(rc::kNominalSize, rc::gen::inRange<std::size_t>(0, bound));
}

RC_GTEST_PROP(Mikey, OpensWhatItSeals, (const std::string& seed, bool hidden)) {
  Random same(seed);
  const auto key = Key::make(Purpose::pck, same);
  const auto message = parse_base64(key_mgmt_line(*sealed(seed, hidden)));
  const auto opened = open(*message, keys());
  RC_ASSERT(std::string(opened->key.secret.view()) == std::string(key.secret.view()));
  RC_ASSERT(opened->key.csb_id == key.csb_id && key.csb_id >> 28U == 1U && opened->key.rand == key.rand);
  RC_ASSERT(opened->initiator.uri == "a" && opened->responder.uri == "b");
  RC_ASSERT((message->find(IdRole::initiator) == nullptr) == hidden);
}

TEST(Mikey, NoOctetOfAMessageCanBeChanged) {
  const auto bytes = sealed("whole")->bytes();
  for (std::size_t at = 0; at < bytes.size(); ++at) {
    auto changed = bytes;
    changed[at] = static_cast<char>(changed[at] ^ (1U << (at % 8)));
    const auto message = Message::parse(changed);
    EXPECT_FALSE(message && open(*message, keys())) << at;
    EXPECT_FALSE(Message::parse(bytes.substr(0, at))) << at;
  }
}

TEST(Mikey, KeysEndWithTheirPeriod) {
  EXPECT_TRUE(sealed("first", false, midnight - 86'400s));
  EXPECT_THAT(sealed("late", false, midnight).error().message,
              HasSubstr("no keys of a from kms.example for key period 46400"));
  EXPECT_THAT(sealed("early", false, midnight - 86'401s).error().message, HasSubstr("key period 46398"));
}

TEST(Mikey, AMessageAboveTheLimitIsRefused) {
  auto message = *sealed("long");
  const auto room = max_message_size - message.bytes().size() - 4;
  message.payloads.push_back({Kind::extension, {}, std::string(room, 'x')});
  EXPECT_TRUE(Message::parse(message.bytes()));
  message.payloads.back().value += 'x';
  EXPECT_THAT(Message::parse(message.bytes()).error().message, HasSubstr("16 KiB"));
}

TEST(Mikey, NamesASignatureOverTheUidAsText) {
  Random random("text");
  const auto kms = TestKms::create(domain, random);
  const auto keyring = *Keyring::read(*Json::parse(
      boost::json::serialize(boost::json::object{{"kms", kms.certificate()}, {"users", boost::json::array()}}), ""));
  auto message = *wrap(Key::make(Purpose::pck, random), {"a", "b"}, *keyring, midnight);
  const auto as_text = to_hex(domain.uid("a", 46'400));
  message.signature.resize(eccsi::signature_size);
  message.signature = eccsi::sign(keyring->kms().front().kpak, as_text, *eccsi::issue(kms.ksak, as_text, random),
                                  message.signed_part(), random);
  EXPECT_EQ(open(message, *keyring).error().message,
            "a known deviation: the signature takes the UID as hexadecimal text and not as 32 octets");
}

TEST(Freshness, TheSkewIsInclusiveOnBothSides) {
  for (const auto sign : {1, -1}) {
    EXPECT_FALSE(check_timestamp(midnight + sign * 300s, midnight, 300s).has_value());
    EXPECT_TRUE(check_timestamp(midnight + sign * 301s, midnight, 300s).has_value());
  }
}

TEST(Freshness, AReplayIsKnownForAsLongAsItIsFreshWhateverItsSignature) {
  ReplayCache cache(300s, 2);
  const auto stamped = midnight - 1000s;
  auto message = *sealed("once", false, stamped);
  EXPECT_FALSE(cache.admit(message, stamped - 300s).has_value());
  message.signature[40] ^= 1;
  EXPECT_THAT(cache.admit(message, stamped + 300s)->message, HasSubstr("replay"));
  EXPECT_FALSE(cache.admit(*sealed("second", false, stamped), stamped + 300s).has_value());
  const auto third = *sealed("third", false, stamped + 300s);
  EXPECT_THAT(cache.admit(third, stamped + 300s)->message, HasSubstr("limit of 2"));
  EXPECT_FALSE(cache.admit(third, stamped + 301s).has_value());
}

RC_GTEST_PROP(Timestamp, ComesBackFromEitherEra, ()) {
  const WallTime time(std::chrono::seconds(below(4'233'462'144)));
  RC_ASSERT(Message{.payloads = {*timestamp_for(time)}}.time() == time);
}

RC_GTEST_PROP(Srtp, OnlyTheSameKeyAndStreamOpenAPacket, (const std::string& seed, const std::string& payload)) {
  using Direction = srtp::Stream::Direction;
  Random random(seed);
  const auto key = Key::make(Purpose::pck, random);
  auto other = key;
  other.secret = Secret(random.bytes(16));
  const auto rtp = srtp::Packet{96, static_cast<std::uint16_t>(below(30'000)), 1, 2, payload}.bytes();
  const auto packet = *srtp::Stream(key.srtp_master(0), Direction::outbound).protect(rtp);
  RC_ASSERT(!srtp::Stream(key.srtp_master(1), Direction::inbound).unprotect(packet));
  RC_ASSERT(!srtp::Stream(other.srtp_master(0), Direction::inbound).unprotect(packet));
  srtp::Stream receiver(key.srtp_master(0), Direction::inbound);
  RC_ASSERT(!receiver.unprotect(packet.substr(0, below(packet.size()))));
  RC_ASSERT(*receiver.unprotect(packet) == rtp);
  RC_ASSERT(!receiver.unprotect(packet));
}

TEST(Pairing, IsBilinearAndGivesGForTheGenerator) {
  using namespace sakke;
  const auto pairing = *Pairing::for_point(generator());
  const auto quicker = pairing.normalised();
  const Multiples table(generator());
  EXPECT_TRUE(pairing.with(generator()) == pairing_of_generator());
  Integer largest(q());
  BN_sub_word(largest, 1);
  for (const auto& scalar : {Integer::of("\1"), Integer::of("\2"), Integer::of(Random("scalar").bytes(127)), largest}) {
    const auto point = multiply(scalar, generator());
    EXPECT_TRUE(point == table.times(scalar));
    EXPECT_TRUE(pairing.with(*point) == power_of_g(scalar));
    EXPECT_TRUE(quicker.with(*point) == power_of_g(scalar));
  }
  EXPECT_FALSE(multiply(largest, generator(), &generator()).has_value());
  EXPECT_TRUE(multiply(Integer::of("\1"), generator(), &generator()) == multiply(Integer::of("\2"), generator()));
}

TEST(Sakke, AKeyOutsideTheGroupIsRefused) {
  using namespace sakke;
  const Point order_two{};
  const auto order_2q = multiply(Integer::of("\1"), generator(), &order_two);
  const auto owner = *Recipient::make(*PublicKey::parse(generator().bytes()), "a");
  for (const auto& point : {order_two, *order_2q}) {
    EXPECT_THAT(PublicKey::parse(point.bytes()).error().message, HasSubstr("not of order q"));
    EXPECT_THAT(ReceiverKey::parse(owner, Secret(point.bytes())).error().message, HasSubstr("not of order q"));
  }
}

}  // namespace
}  // namespace mayday::mikey
