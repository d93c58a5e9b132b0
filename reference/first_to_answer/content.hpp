#pragma once

#include "mayday/reference/first_to_answer/protection.hpp"
#include "mayday/reference/sip/message.hpp"

namespace mayday::mcptt {

inline constexpr std::string_view first_to_answer = "first-to-answer";
// Values of release-reason, as the schema of TS 24.379 spells them.
inline constexpr std::string_view not_selected = "not selected for call";
inline constexpr std::string_view call_expired = "private-call-expiry";
inline constexpr std::string_view bad_i_message = "authentication of the MIKEY-SAKE I_MESSAGE failed";

/// A KMS Redirect Response. "Initiator" and "receiver" are those of the I_MESSAGE that it objects to.
struct KmsRedirect {
  std::string time;
  std::string creator;
  std::string initiator;
  std::string initiator_kms;
  std::string receiver;
  std::string receiver_kms;
  std::vector<std::string> initiator_choices;  ///< None stands for any.
  std::vector<std::string> receiver_choices;

  bool operator==(const KmsRedirect&) const = default;
};

/// What the bodies of a message say, with the IDs in the clear. What is empty is absent.
struct Content {
  std::string sdp;
  std::string session_type;
  std::string request_uri;
  std::string calling_user;
  std::string called_party;
  std::string release_reason;
  bool encryption_indication = false;
  std::vector<std::string> targets;
  std::optional<KmsRedirect> redirect;

  bool operator==(const Content&) const = default;
};

/// As much as could be read, and the first thing of each kind that stood in the way.
struct Received : Content {
  Failure malformed;
  Failure undecryptable;
};

/// The text of the Warning in the 403 for such a message.
std::string undecryptable_warning(const Received& received);

/// `protection` is that of the hop, or null. IDs in the clear are taken either way.
Received read_content(const sip::Message& message, const Protection* protection);
void write_content(sip::Message& message, const Content& content, const Protection* protection, Random& random);

}  // namespace mayday::mcptt
