// Random valid inputs, both ways with wolfSSL.

#include <gtest/gtest.h>

#ifdef MAYDAY_WOLFSSL

#include "mayday/reference/crypto/eccsi.hpp"
#include "mayday/reference/crypto/sakke.hpp"
#include "mayday/reference/crypto/test/wolfssl_peer.hpp"

namespace mayday {
namespace {

using octets::Secret;

TEST(Wolfssl, AgreesOnSakke) {
  Random random("sakke");
  for (std::size_t user = 0; user < 6; ++user) {
    const auto master = sakke::make_master_secret(random);
    const auto z = *sakke::public_key_of(master);
    const auto id = random.bytes(user % 2 == 0 ? 32 : 9 * user);
    const auto rsk = *sakke::extract(master, id);
    const auto recipient = *sakke::Recipient::make(*sakke::PublicKey::parse(z), id);
    const auto key = *sakke::ReceiverKey::parse(recipient, rsk);
    wolf::Sakke peer(z);
    peer.set_identity(id);
    peer.set_rsk(rsk.view());
    EXPECT_TRUE(peer.rsk_is_valid(id));
    // The first round is without our tables, and the others with them.
    for (int round = 0; round < 3; ++round) {
      const Secret ssv(random.bytes(sakke::ssv_size));
      const auto theirs = peer.encapsulate(std::string(ssv.view()));
      if (user % 2 == 0) {
        EXPECT_EQ(*recipient.encapsulate(ssv), theirs);
      }
      const auto opened = key.decapsulate(theirs);
      ASSERT_TRUE(opened);
      EXPECT_EQ(opened->view(), ssv.view());
      EXPECT_EQ(peer.decapsulate(*recipient.encapsulate(ssv)), ssv.view());
    }
  }
}

TEST(Wolfssl, AgreesOnEccsi) {
  Random random("eccsi");
  for (std::size_t round = 0; round < 60; ++round) {
    const auto ksak = eccsi::make_master_secret(random);
    const auto kpak = *eccsi::public_key_of(ksak);
    const auto id = random.bytes(1 + round);
    const auto pair = *eccsi::issue(ksak, id, random);
    const auto message = random.bytes(1 + 13 * round);
    wolf::Eccsi peer(kpak, id);
    ASSERT_TRUE(peer.set_pair(pair.ssk.view(), pair.pvt));
    const auto ours = eccsi::sign(kpak, id, pair, message, random);
    const auto theirs = peer.sign(message);
    EXPECT_TRUE(peer.verify(message, ours));
    EXPECT_FALSE(peer.verify(message + "x", ours));
    EXPECT_FALSE(eccsi::verify(kpak, id, message, theirs).has_value());
    EXPECT_TRUE(eccsi::verify(kpak, id, message + "x", theirs).has_value());
  }
}

}  // namespace
}  // namespace mayday

#else

TEST(Wolfssl, Agrees) { GTEST_SKIP() << "wolfSSL is not installed"; }

#endif
