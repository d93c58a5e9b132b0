#pragma once

#include "mayday/reference/sip/values.hpp"

// The parsers of the commonest values, for a caller that has a place for the result and would rather not move it there.
// `out` has to be as it was made; after a failure it holds nothing of use.
namespace mayday::sip {

Failure read_uri(std::string_view text, Uri& out);
Failure read_name_addr(std::string_view text, NameAddr& out);
Failure read_identity(std::string_view text, NameAddr& out);
Failure read_via(std::string_view text, Via& out);
Failure read_number(std::string_view text, std::uint32_t& out);
Failure read_cseq(std::string_view text, CSeq& out);
Failure read_media_type(std::string_view text, MediaType& out);

}  // namespace mayday::sip
