#pragma once

#include <algorithm>
#include <memory>

#include "mayday/conformance/capture/traffic.hpp"
#include "mayday/reference/sip/envelope.hpp"
#include "mayday/spec/handles.hpp"

namespace mayday::audit {

using capture::Micros;

/// The first way in which a message breaks the grammar.
struct Flaw {
  spec::Req requirement;
  std::string cause;
};

/// A message of the capture.
struct Seen {
  std::uint64_t frame = 0;
  std::uint64_t order = 0;  ///< By time, which on several interfaces is not the order of the frames.
  Micros at{};
  Transport transport = Transport::udp;
  Address from;
  Address to;
  std::size_t size = 0;
  sip::Message message;
  sip::Envelope envelope;
  bool usable = false;  ///< Whether `envelope` could be read.
  bool beyond_limits = false;
  std::optional<Flaw> flaw;
  /// Where the receiver listens. It is not `to` for a request on a connection that the receiver opened.
  Address hop;

  [[nodiscard]] int status() const { return message.status(); }
  /// That of a request, or of the request that a response answers.
  [[nodiscard]] std::string_view method() const { return envelope.cseq.method; }
  [[nodiscard]] bool over_udp() const { return transport == Transport::udp; }
  /// "INVITE to 192.0.2.1:5060", or "480 to ...".
  [[nodiscard]] std::string label() const;
  /// About how much memory it holds.
  [[nodiscard]] std::size_t weight() const;
  /// Whether a request is from the peer that listens there. It may send from another port; its Via then tells.
  [[nodiscard]] bool comes_from(const std::optional<Address>& peer) const;
};

using SeenPtr = std::shared_ptr<const Seen>;

/// Parses it strictly.
std::shared_ptr<Seen> read_message(capture::Message message);

/// The requirements of the grammar that a message without a flaw has met.
std::vector<spec::Req> grammar_met(const Seen& seen);
/// All that read_message judges.
const std::vector<spec::Req>& grammar_requirements();

}  // namespace mayday::audit
