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

  [[nodiscard]] int status() const { return message.status(); }
  /// That of a request, or of the request that a response answers.
  [[nodiscard]] std::string_view method() const { return envelope.cseq.method; }
  [[nodiscard]] bool over_udp() const { return transport == Transport::udp; }
  /// "INVITE to 192.0.2.1:5060", or "480 to ...".
  [[nodiscard]] std::string label() const;
  /// About how much memory it holds.
  [[nodiscard]] std::size_t weight() const { return sizeof(Seen) + size + 64 * message.fields().size() + 1024; }
};

using SeenPtr = std::shared_ptr<const Seen>;

/// Parses it strictly.
std::shared_ptr<Seen> read_message(capture::Message message);

/// The requirements of the grammar that a message without a flaw has met.
std::vector<spec::Req> grammar_met(const Seen& seen);
/// All that read_message judges.
const std::vector<spec::Req>& grammar_requirements();

}  // namespace mayday::audit
