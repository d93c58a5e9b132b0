#pragma once

#include "mayday/reference/emergency/config.hpp"
#include "mayday/reference/sip/stack/server_transaction.hpp"

namespace mayday::emergency {

/// Rejects a request as TS 24.229 5.2.10.5 has it, which is known second-hand. `path` is the P-CSCF's own URI.
void reject_with_alternative_service(sip::ServerTransaction& transaction, std::string_view path, const Config& config);

}  // namespace mayday::emergency
