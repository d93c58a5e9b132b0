#include "mayday/conformance/audit/audit.hpp"

#include <istream>

#include <fmt/core.h>

#include "mayday/conformance/audit/hearing.hpp"
#include "mayday/conformance/audit/roles.hpp"
#include "mayday/reference/base/readings.hpp"
#include "mayday/reference/base/text.hpp"

namespace mayday::audit {
namespace {

class MemoryBuffer : public std::streambuf {
 public:
  explicit MemoryBuffer(std::string_view bytes) {
    auto* const first = const_cast<char*>(bytes.data());  // A get area is never written to.
    setg(first, first, first + bytes.size());
  }
};

Result<std::string> role_of(const Options& options, const Json& config) {
  if (!options.role.empty()) return options.role;
  if (config["e_cscfs"]) return std::string("pcscf");
  if (config["i_cscf"] || config["i_cscfs"] || config["neighbours"]) return std::string("ibcf");
  if (config["trust"] && config["next_hop"] && !config["mps"]) return std::string("verifier");
  return Error{config.file() +
               ": expected the configuration of a pcscf (with \"e_cscfs\"), an ibcf (with \"i_cscf\" or \"i_cscfs\") "
               "or a verifier (with \"trust\")"};
}

Failure describe_role(const Options& options, const Json& config, Subject& subject) {
  const auto role = role_of(options, config);
  if (!role) return role.error();
  subject.role = *role;
  const Surroundings surroundings{.read_file = options.read_file};
  auto failure = *role == "pcscf"      ? describe_pcscf(config, subject)
                 : *role == "ibcf"     ? describe_ibcf(config, subject)
                 : *role == "verifier" ? describe_verifier(config, surroundings, subject)
                                       : Error{"the role is pcscf, ibcf or verifier, not \"" + printable(*role) + "\""};
  if (failure) return failure;
  subject.node = subject.sip.listen;
  subject.t1_stated = static_cast<bool>(config["t1_ms"]);
  subject.udp_limit_stated = static_cast<bool>(config["udp_limit"]);
  subject.readings = read_readings(config["readings"]);
  for (const auto& [name, value] : config["readings"].members()) {
    if (const auto choice = find_choice(name, value.string())) subject.declared.push_back(choice->reading);
  }
  return config.failure();
}

Result<Address> read_node(const std::string& text) {
  if (const auto ip = canonical_ip(text)) return Address{*ip, 0};
  if (auto address = parse_address(text)) return address;
  return Error{
      fmt::format("--node: expected an IP address with or without a port, such as 192.0.2.1 or "
                  "[2001:db8::1]:5060, not \"{}\"",
                  printable(text))};
}

}  // namespace

Result<Auditor> Auditor::make(const Options& options) {
  auto subject = std::make_shared<Subject>();
  subject->strict = options.strict;
  subject->complete = options.complete;
  subject->now = options.now;
  if (options.config) {
    if (auto failure = describe_role(options, *options.config, *subject)) return *failure;
  } else if (!options.role.empty()) {
    return Error{"--role needs --config: what a role has to do depends on its configuration"};
  }
  subject->node_named = !options.node.empty();
  if (subject->node_named) subject->node.clear();
  for (const auto& text : options.node) {
    const auto address = read_node(text);
    if (!address) return address.error();
    subject->node.push_back(*address);
  }
  return Auditor(std::move(subject));
}

Report Auditor::audit(std::istream& capture) const {
  Hearing hearing(*subject_);
  return hearing.close(capture::read_sip(capture, hearing));
}

Report Auditor::audit(std::string_view capture) const {
  MemoryBuffer buffer(capture);
  std::istream stream(&buffer);
  return audit(stream);
}

}  // namespace mayday::audit
