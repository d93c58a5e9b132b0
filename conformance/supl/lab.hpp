#pragma once

#include "mayday/conformance/play/outcome.hpp"
#include "mayday/conformance/play/scene.hpp"
#include "mayday/reference/base/random.hpp"
#include "mayday/reference/supl/config.hpp"

namespace mayday::conformance {

/// The details of a message, by name.
struct Details : std::map<std::string, std::string> {
  using map::map;
  [[nodiscard]] std::string get(const std::string& name, std::string_view fallback = "") const {
    return contains(name) ? at(name) : std::string(fallback);
  }
  [[nodiscard]] bool is(const std::string& name, std::string_view value) const { return get(name) == value; }
};

inline std::string word_for(bool holds) { return holds ? "true" : "false"; }
inline std::string right_if(bool holds) { return holds ? "right" : "wrong"; }

/// "NAME: key=value, key=value", safe to print.
std::string caption_of(const std::string& message, const Details& details);

/// What vectors/keys holds for this area.
struct TestKeys {
  supl::Subscriber subscriber;
  tls::RsaKey key;
  std::map<std::string, tls::Chain> chains;
};
const Result<TestKeys>& test_keys();

/// What the peers of one scenario share.
class Lab {
 public:
  /// A message of the product's, as a peer understood it.
  struct Seen {
    std::string peer;
    std::string message;
    Details details;
    bool taken = false;
    std::size_t arrow = 0;  ///< Its place in the transcript.
  };
  struct Bootstrap {
    std::string btid;
    std::string rand;
  };

  Lab(Driver& driver, const Scenario& played, Stage stage)
      : scenario(played),
        scene(std::move(stage), played, driver),
        random("peers " + scene.stage().unique),
        driver_(driver) {}

  void note(const std::string& peer, std::string message, Details details = {});
  /// Bytes without data end a connection.
  void transmit(const Bytes& bytes);
  [[nodiscard]] Flow flow_to_product(const std::string& peer, Transport transport);
  [[nodiscard]] std::chrono::sys_seconds wall() const;

  /// The scenario's readings. It is an error if the product has not declared this one, which the peers have to share.
  spec::Readings readings_with(const std::string& name);
  /// The name that the profile's "hosts" has for an E-SLP peer.
  [[nodiscard]] std::string fqdn_of(const std::string& peer) const;
  /// The key of the test subscriber for a bootstrapping with this RAND.
  [[nodiscard]] static crypto::Wiped ks_naf(std::string_view rand, std::string_view naf_id);
  /// The bootstrappings that a SET peer can claim: "first", "second" or "foreign".
  [[nodiscard]] Bootstrap bootstrap_named(const std::string& name) const;

  const Scenario& scenario;
  Scene scene;
  Random random;
  std::deque<Seen> seen;
  std::vector<Arrow> transcript;
  Failure error;
  MaybeText malformed;
  std::vector<Bootstrap> bootstraps;                       ///< Those made over Ub, in order.
  std::vector<std::pair<std::string, std::string>> inits;  ///< Each SUPL INIT, after the peer that sent or received it.
  std::string naf_id;                                      ///< Of the last handshake under PSK.
  /// What a peer is taking in: the bytes that arrived or, for a ULP message within them, that in the clear.
  Bytes in_hand;
  /// The arrow of the message that a peer is sending, which gets the bytes that are transmitted.
  std::optional<std::size_t> sending;

 private:
  Driver& driver_;
};

/// One peer of the product.
class Party {
 public:
  /// Why a message cannot be sent yet.
  struct Obstacle {
    std::string awaited;
    bool lasting = false;  ///< The product has gone another way.
  };

  Party(Lab& lab, std::string name) : lab_(lab), name_(std::move(name)) {}
  virtual ~Party() = default;

  virtual void take(const Bytes& bytes) = 0;
  [[nodiscard]] virtual std::optional<Obstacle> obstacle(const std::string& message) const = 0;
  virtual void send(const std::string& message, const Details& details) = 0;
  /// Called once the product has had the chance to react to what was sent.
  virtual void follow_up() {}

 protected:
  Lab& lab_;
  std::string name_;
};

using Parties = std::map<std::string, std::unique_ptr<Party>>;

std::unique_ptr<Party> make_e_slp_party(Lab& lab, const std::string& name);
std::unique_ptr<Party> make_set_party(Lab& lab, const std::string& name, const Parties& others);
/// A BSF or an H-SLP.
std::unique_ptr<Party> make_http_server_party(Lab& lab, const std::string& name);
/// A UE or a NAF, towards a BSF.
std::unique_ptr<Party> make_http_client_party(Lab& lab, const std::string& name);

}  // namespace mayday::conformance
