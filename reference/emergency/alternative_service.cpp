#include "mayday/reference/emergency/alternative_service.hpp"

#include <sstream>

#include <fmt/core.h>
#include <pugixml.hpp>

#include "mayday/spec/ids/emergency.hpp"
#include "mayday/statemachines/probe.hpp"

namespace mayday::emergency {
namespace {

using machines::step;
namespace clause = req::ts24229_5_2_10_5;

std::string make_body(const Config& config) {
  pugi::xml_document document;
  auto root = document.append_child("ims-3gpp");
  root.append_attribute("version") = "1";
  auto service = root.append_child("alternative-service");
  service.append_child("type").text() = "emergency";
  service.append_child("reason").text() = config.alternative_service_reason.c_str();
  if (config.alternative_service_action && step(clause::action)) {
    service.append_child("action").text() = "emergency-registration";
  }
  std::ostringstream text;
  document.save(text, "", pugi::format_raw, pugi::encoding_utf8);
  return text.str();
}

}  // namespace

void reject_with_alternative_service(sip::ServerTransaction& transaction, std::string_view path, const Config& config) {
  auto response = transaction.make_response(380);
  if (step(clause::identity)) response.append("P-Asserted-Identity", fmt::format("<{}>", path));
  if (step(clause::body)) response.set_body("application/3gpp-ims+xml", make_body(config));
  if (step(clause::status)) transaction.respond(response);
}

}  // namespace mayday::emergency
