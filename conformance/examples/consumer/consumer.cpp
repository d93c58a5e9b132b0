// Gives the reference P-CSCF a call to 112, and prints what it sends. There is no socket and no clock.
#include <iostream>

#include <mayday/conformance/support/files.hpp>
#include <mayday/reference/registry.hpp>
#include <mayday/spec/catalogue.hpp>
#include <mayday/spec/ids/emergency.hpp>

namespace {

constexpr auto* invite =
    "INVITE tel:112;phone-context=ims.example SIP/2.0\r\n"
    "Via: SIP/2.0/UDP 127.0.0.1:5070;branch=z9hG4bK1\r\n"
    "Max-Forwards: 70\r\n"
    "From: <sip:alice@ims.example>;tag=1\r\n"
    "To: <tel:112;phone-context=ims.example>\r\n"
    "Call-ID: example\r\n"
    "CSeq: 1 INVITE\r\n"
    "Contact: <sip:alice@127.0.0.1:5070>\r\n"
    "Content-Length: 0\r\n\r\n";

int report(const mayday::Error& error) {
  std::cerr << error.message << '\n';
  return 1;
}

}  // namespace

int main() {
  const auto config = mayday::conformance::read_json_file(VECTORS "/profiles/one-e-cscf.json");
  if (!config) return report(config.error());
  const auto type = mayday::find_role_type("pcscf");
  if (!type) return report(type.error());
  const auto role = (*type)->make(*config, {.seed = mayday::conformance::system_entropy()});
  if (!role) return report(role.error());

  const mayday::Flow from_ue{mayday::Transport::udp, {"127.0.0.1", 5062}, {"127.0.0.1", 5070}};
  for (const auto& output : (*role)->handle(mayday::Time(0), mayday::Bytes{from_ue, invite})) {
    if (const auto* const bytes = std::get_if<mayday::Bytes>(&output))
      std::cout << "to " << bytes->flow.remote.text() << '\n' << bytes->data;
  }
  const auto& marking = mayday::spec::requirement(mayday::req::ts24229_5_2_10_2::step_3B);
  std::cout << marking.citation() << ": " << marking.text << '\n';
}
