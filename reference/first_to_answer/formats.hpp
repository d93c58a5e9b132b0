#pragma once

#include <array>

#include "mayday/reference/first_to_answer/content.hpp"

// What the reader and the writer of bodies have in common.
namespace mayday::mcptt::formats {

inline constexpr auto* sdp_type = "application/sdp";
inline constexpr auto* info_type = "application/vnd.3gpp.mcptt-info+xml";
inline constexpr auto* list_type = "application/resource-lists+xml";
inline constexpr auto* redirect_type = "application/vnd.3gpp.kmsredirectresponse+xml";

/// The text gives the indication no encoding, so this one is the project's.
inline constexpr auto* indication = "end-to-end-encryption";
inline constexpr auto* indication_namespace = "urn:x-mayday:mcptt:1";

/// In the order of the schema.
inline constexpr std::array info_ids{std::pair{"mcptt-request-uri", &Content::request_uri},
                                     std::pair{"mcptt-calling-user-id", &Content::calling_user},
                                     std::pair{"mcptt-called-party-id", &Content::called_party}};

struct RedirectField {
  const char* name;
  std::string KmsRedirect::* member;
  bool is_id;
};

inline constexpr std::array redirect_fields{
    RedirectField{"Time", &KmsRedirect::time, false},
    RedirectField{"KRRCreatorUri", &KmsRedirect::creator, true},
    RedirectField{"InitiatorUri", &KmsRedirect::initiator, true},
    RedirectField{"InitiatorKmsUri", &KmsRedirect::initiator_kms, false},
    RedirectField{"ReceiverUri", &KmsRedirect::receiver, true},
    RedirectField{"ReceiverKmsUri", &KmsRedirect::receiver_kms, false},
};

inline constexpr std::array redirect_lists{std::pair{"InitiatorKmsList", &KmsRedirect::initiator_choices},
                                           std::pair{"ReceiverKmsList", &KmsRedirect::receiver_choices}};

}  // namespace mayday::mcptt::formats
