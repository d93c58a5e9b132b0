#include "mayday/conformance/drivers/reference_product.hpp"

#include <boost/json/serialize.hpp>

#include "mayday/conformance/support/files.hpp"
#include "mayday/reference/registry.hpp"

namespace mayday::conformance {

Result<Product::Reaction> ReferenceProduct::reset(const Reset& request) {
  role_.reset();
  const auto type = find_role_type(request.role);
  if (!type) return type.error();
  const auto configuration = Json::parse(boost::json::serialize(request.configuration), "profile " + request.profile);
  if (!configuration) return configuration.error();
  auto role = (*type)->make(*configuration, {request.seed, request.epoch, reader_beside("")});
  if (!role) return role.error();
  role_ = std::move(*role);
  return Reaction{{}, role_->deadline()};
}

Result<Product::Reaction> ReferenceProduct::handle(Time now, const Input& input) {
  if (!role_) return Error{"there is no role yet: reset comes first"};
  const machines::Probe::Scope scope(probe_);
  auto outputs = role_->handle(now, input);
  return Reaction{std::move(outputs), role_->deadline()};
}

Result<Decoded> ReferenceProduct::decode(const std::string& codec, const std::string& bytes) {
  const auto found = find_codec(codec);
  if (!found) return found.error();
  const machines::Probe::Scope scope(probe_);
  return (*found)->decode(bytes);
}

}  // namespace mayday::conformance
