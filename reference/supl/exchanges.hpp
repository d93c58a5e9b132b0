#pragma once

#include <chrono>
#include <vector>

#include "mayday/reference/crypto/wiped.hpp"
#include "mayday/reference/supl/http.hpp"
#include "mayday/reference/ulp/message.hpp"

// The two exchanges that mayday defines for itself, as JSON over HTTP; docs/supl.md gives their form.
namespace mayday::supl {

/// A NAF's key fetch, which stands in for Zn.
struct KeyRequest {
  std::string btid;
  std::string naf_id;
};

struct KeyAnswer {
  std::string impi;
  crypto::Wiped ks_naf;
  std::chrono::seconds lifetime;
};

struct WhitelistAnswer {
  std::vector<std::string> e_slps;
  std::chrono::seconds lifetime;
  bool cell_only = false;  ///< Otherwise it is for the whole network.
};

Http to_http(const KeyRequest& request);
Http to_http(const KeyAnswer& answer);
Http whitelist_request(const ulp::Cell& cell);
Http to_http(const WhitelistAnswer& answer);

// Each gives nothing for any other message.
std::optional<KeyRequest> read_key_request(const Http& request);
std::optional<KeyAnswer> read_key_answer(const Http& response);
std::optional<ulp::Cell> read_whitelist_request(const Http& request);
std::optional<WhitelistAnswer> read_whitelist_answer(const Http& response);

}  // namespace mayday::supl
