#pragma once

#include <set>
#include <string>
#include <vector>

#include "mayday/reference/passport/detail/party.hpp"
#include "mayday/reference/passport/refusal.hpp"
#include "mayday/reference/sip/message.hpp"

namespace mayday::passport {

/// The alg in lower case and the dig in upper case, in the order of RFC 8225 5.2.2.
using MediaKeys = std::set<std::pair<std::string, std::string>>;

/// What a token binds, as the signalling has it.
struct Call {
  Party orig;
  Party dest;
  std::vector<std::string> r_values;  ///< As written.
  bool psap_callback = false;
  MediaKeys media_keys;
};

Outcome<Call> read_call(const sip::Message& request, bool asserted_identity);

/// In lower case, because r-values ignore case (RFC 4412 3.1).
std::string namespace_of(std::string_view r_value);
bool has_esnet(const std::vector<std::string>& r_values);
MediaKeys::value_type media_key(std::string_view alg, std::string_view digest);

}  // namespace mayday::passport
