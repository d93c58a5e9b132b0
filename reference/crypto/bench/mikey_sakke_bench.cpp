// ECCSI and SAKKE beside wolfSSL. Each iteration runs ours and then theirs, and the counters give the CPU time of each.

#include <benchmark/benchmark.h>

#ifdef MAYDAY_WOLFSSL

#include "mayday/reference/bench/measure.hpp"
#include "mayday/reference/crypto/eccsi.hpp"
#include "mayday/reference/crypto/sakke.hpp"
#include "mayday/reference/crypto/test/wolfssl_peer.hpp"

namespace mayday {
namespace {

using octets::Secret;

constexpr int iterations = 40;

struct User {
  std::string id;
  Secret rsk;
  std::string data;
};

struct SakkeLab {
  Random random{"bench"};
  Secret master = sakke::make_master_secret(random);
  std::string z = *sakke::public_key_of(master);
  sakke::PublicKey kms = *sakke::PublicKey::parse(z);
  Secret ssv{random.bytes(16)};
  wolf::Sakke peer{z};

  User new_user() {
    const auto id = random.bytes(32);
    return {id, *sakke::extract(master, id), *sakke::Recipient::make(kms, id)->encapsulate(ssv)};
  }
};

void sakke_with_tables(benchmark::State& state, bool decapsulate) {
  SakkeLab lab;
  const auto user = lab.new_user();
  const auto recipient = *sakke::Recipient::make(lab.kms, user.id);
  const auto key = *sakke::ReceiverKey::parse(recipient, user.rsk);
  lab.peer.set_identity(user.id);
  lab.peer.set_rsk(user.rsk.view());
  lab.peer.make_tables(user.id);
  if (decapsulate) {
    bench::compare(
        state, "wolfssl", [&] { return *key.decapsulate(user.data); }, [&] { return lab.peer.decapsulate(user.data); });
  } else {
    bench::compare(
        state, "wolfssl", [&] { return *recipient.encapsulate(lab.ssv); },
        [&] { return lab.peer.encapsulate(std::string(lab.ssv.view())); });
  }
}

// Each call has an identity and an RSK that neither side has seen, under a KMS that both know.
void sakke_first_use(benchmark::State& state, bool decapsulate) {
  SakkeLab lab;
  std::vector<User> users(iterations + 3);
  for (auto& user : users) user = lab.new_user();
  const auto ours = [&, user = users.begin()]() mutable {
    const auto& [id, rsk, data] = *user++;
    const auto recipient = *sakke::Recipient::make(lab.kms, id);
    if (!decapsulate) return *recipient.encapsulate(lab.ssv);
    return std::string(sakke::ReceiverKey::parse(recipient, rsk)->decapsulate(data)->view());
  };
  const auto theirs = [&, user = users.begin()]() mutable {
    const auto& [id, rsk, data] = *user++;
    lab.peer.set_identity(id);
    if (!decapsulate) return lab.peer.encapsulate(std::string(lab.ssv.view()));
    lab.peer.set_rsk(rsk.view());
    return lab.peer.decapsulate(data);
  };
  bench::compare(state, "wolfssl", ours, theirs);
}

void eccsi_signature(benchmark::State& state, bool verify) {
  Random random("bench");
  const auto ksak = eccsi::make_master_secret(random);
  const auto kpak = *eccsi::public_key_of(ksak);
  const auto id = random.bytes(32);
  const auto pair = *eccsi::issue(ksak, id, random);
  const auto message = random.bytes(500);
  const auto signature = eccsi::sign(kpak, id, pair, message, random);
  wolf::Eccsi peer(kpak, id);
  peer.set_pair(pair.ssk.view(), pair.pvt);
  if (verify) {
    bench::compare(
        state, "wolfssl", [&] { return eccsi::verify(kpak, id, message, signature); },
        [&] { return peer.verify(message, signature); });
  } else {
    bench::compare(
        state, "wolfssl", [&] { return eccsi::sign(kpak, id, pair, message, random); },
        [&] { return peer.sign(message); });
  }
}

BENCHMARK_CAPTURE(sakke_with_tables, decapsulate, true)->Iterations(iterations);
BENCHMARK_CAPTURE(sakke_with_tables, encapsulate, false)->Iterations(iterations);
BENCHMARK_CAPTURE(sakke_first_use, decapsulate, true)->Iterations(iterations);
BENCHMARK_CAPTURE(sakke_first_use, encapsulate, false)->Iterations(iterations);
BENCHMARK_CAPTURE(eccsi_signature, sign, false)->Iterations(1000);
BENCHMARK_CAPTURE(eccsi_signature, verify, true)->Iterations(1000);

}  // namespace
}  // namespace mayday

#else

static void mikey_sakke(benchmark::State& state) { state.SkipWithError("wolfSSL is not installed"); }
BENCHMARK(mikey_sakke);

#endif
