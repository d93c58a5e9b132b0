#include "mayday/reference/priority/granted_dialog.hpp"

#include "mayday/reference/base/text.hpp"
#include "mayday/reference/priority/markings.hpp"
#include "mayday/spec/ids/priority.hpp"
#include "mayday/statemachines/probe.hpp"

namespace mayday::priority {

using machines::step;

bool GrantedDialog::on_request(sip::Message& request, bool /*from_caller*/, const Flow& /*source*/,
                               sip::ServerTransaction* /*transaction*/) {
  remove_verstat(request);
  if (step(req::mps_pr_9_1_6_001::in_dialog)) screen(request);
  return true;
}

void GrantedDialog::on_response(sip::Message& response, const sip::Message& /*forwarded*/, bool /*to_caller*/) {
  remove_verstat(response);
  if (step(req::rfc4412_4_7_3::responses)) screen(response);
}

void GrantedDialog::screen(sip::Message& message) const {
  keep_only(message, scheme_, [&](const std::string& value) { return contains(granted_, value); });
}

}  // namespace mayday::priority
