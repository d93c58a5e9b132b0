#include <random>

#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

#include "mayday/reference/supl/test/network.hpp"
#include "mayday/reference/supl/ub.hpp"

namespace mayday::supl {
namespace {

using Words = std::vector<std::string>;

RC_GTEST_PROP(Supl, TheCallerIsLocatedHoweverTheStreamsAreCut,
              (bool gba, bool usim_ahead, bool other_k, unsigned seed)) {
  Network network({gba, usim_ahead, other_k});
  network.give(Network::set, Signal{"call-started"});
  network.locate();
  for (std::minstd_rand random(seed); network.step(1 + random() % (1 + seed % 300));) {
  }
  const bool bootstraps = gba && !other_k;
  RC_ASSERT(network.indicated("located", "authenticated-by") == Words{bootstraps ? "key" : "address"});
  RC_ASSERT(network.indicated("init-done", "outcome") == Words{"located"});
  RC_ASSERT(network.indicated("bootstrapped", "btid").size() == (bootstraps ? 1U : 0U));
}

TEST(Supl, AKeyServesUntilItsLifetimeIsOver) {
  Network network({});
  const auto call = [&] {
    network.give(Network::set, Signal{"call-started"});
    network.locate();
    network.give(Network::set, Signal{"call-ended"});
    while (network.step()) {
    }
  };
  // Each call takes the 300 s of its window, and a key lasts for 3600 s.
  for (int count = 0; count < 12; ++count) call();
  EXPECT_EQ(network.indicated("bootstrapped", "btid").size(), 1U);
  call();
  EXPECT_EQ(network.indicated("bootstrapped", "btid").size(), 2U);
  EXPECT_EQ(network.indicated("located", "authenticated-by"), Words(13, "key"));
}

TEST(Supl, ABsfThatHasLostTheKeyCostsOneFallback) {
  Network network({});
  network.give(Network::set, Signal{"call-started"});
  for (int count = 0; count < 3; ++count) {
    if (count == 1) network.give(Network::bsf, Signal{"restart"});
    if (count == 1) network.give(Network::e_slp, Signal{"restart"});
    network.locate();
    while (network.step()) {
    }
  }
  EXPECT_EQ(network.indicated("located", "authenticated-by"), (Words{"key", "address", "key"}));
}

TEST(Ub, ReadsALifetimeInAnyZone) {
  const auto expiry_of = [](const std::string& lifetime) {
    const auto grant =
        ub::read_grant({.status = 200, .body = "<i><btid>a@b</btid><lifetime>" + lifetime + "</lifetime></i>"});
    return grant ? grant->expiry.time_since_epoch().count() : -1;
  };
  for (const auto* const same : {"2027-01-15T08:00:00Z", "2027-01-15T08:00:00.559Z", "2027-01-15T13:30:00+05:30",
                                 "2027-01-14T23:00:00-09:00", " 2027-01-15T08:00:00 "}) {
    EXPECT_EQ(expiry_of(same), 1'800'000'000) << same;
  }
  for (const auto* const wrong : {"", "2027-02-30T08:00:00Z", "2027-01-15 08:00:00Z", "2027-01-15T08:00:00+5"}) {
    EXPECT_EQ(expiry_of(wrong), -1) << wrong;
  }
}

TEST(Http, AResponseMayBeChunkedOrEndWithItsConnection) {
  HttpStream stream(false);
  stream.receive(
      "HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n1\r\na\r\n1\r\nb\r\n0\r\n\r\nHTTP/1.0 200 OK\r\n\r\ncd");
  EXPECT_EQ((*stream.next())->body, "ab");
  EXPECT_FALSE(*stream.next());
  EXPECT_EQ((*stream.next(true))->body, "cd");
  stream.receive("HTTP/1.1 200 OK\r\nContent-Length: 70000\r\n\r\n");
  EXPECT_FALSE(stream.next());
}

}  // namespace
}  // namespace mayday::supl
