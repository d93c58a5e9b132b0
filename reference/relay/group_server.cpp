#include <list>
#include <set>

#include "mayday/reference/base/readings.hpp"
#include "mayday/reference/base/text.hpp"
#include "mayday/reference/first_to_answer/content.hpp"
#include "mayday/reference/first_to_answer/media.hpp"
#include "mayday/reference/relay/group_call.hpp"
#include "mayday/reference/relay/roles.hpp"
#include "mayday/spec/ids/relay.hpp"
#include "mayday/statemachines/probe.hpp"

namespace mayday::relay {
namespace {

using machines::step;
namespace clause = req::ts23779_5_3_1_2_3;

struct Config {
  sip::Settings sip;
  std::string identity;
  Address media;
  std::size_t embms_from;
  std::uint32_t expires;
  std::vector<Subscriber> users;
};

/// The MCPTT server's side of TR 23.779 5.3.1.2: the registrar, and the group sessions.
class GroupServer : public Agent {
 public:
  GroupServer(Config config, std::string_view seed)
      : Agent(config.sip, seed),
        network_{*this, config.identity, config.media, config.embms_from},
        registrar_(*this, std::move(config.users), config.expires, [this](const Subscriber& user) {
          for (auto& group : groups_) release(user, group);
        }) {}

 private:
  static void release(const Subscriber& user, GroupCall& group) {
    const auto found =
        std::ranges::find_if(group.members, [&](const Member* member) { return &member->user == &user; });
    if (found != group.members.end()) (*found)->release();
  }

  static bool is_in(const Subscriber& user, std::string_view group) {
    return std::ranges::any_of(user.groups, [&](const std::string& one) { return sip::equivalent(one, group); });
  }

  /// Null unless some user is in it.
  GroupCall* find(std::string_view uri) {
    const auto known =
        std::ranges::find_if(groups_, [&](const GroupCall& group) { return sip::equivalent(group.uri, uri); });
    if (known != groups_.end()) return &*known;
    for (const auto& user : registrar_.users()) {
      for (const auto& name : user.groups) {
        if (sip::equivalent(name, uri)) return &groups_.emplace_back(network_, name);
      }
    }
    return nullptr;
  }

  bool takes_outside_dialog(const Transaction& transaction) override {
    if (transaction->request().message.method() != "REGISTER") return false;
    registrar_.take(*transaction);
    return true;
  }

  // Steps 0 and 4.
  void on_invite(const Transaction& invite) override {
    const auto& [request, envelope, flow] = invite->request();
    const auto* const user = registrar_.find(envelope.from.uri.text);
    if (user == nullptr || !user->binding || (user->binding->flow != flow && step(clause::step_0)))
      return invite->respond(403, "the user is not registered on this flow");
    const auto content = mcptt::read_content(request, user->csk ? &*user->csk : nullptr);
    const bool hidden = sip::equivalent(request.uri(), network_.identity);
    if (hidden && content.undecryptable) return invite->respond(403, mcptt::undecryptable_warning(content));
    auto* const group = find(hidden ? content.request_uri : request.uri());
    if (group == nullptr) return invite->respond(404, "there is no such group");
    const auto member = std::make_shared<Member>(*group, *user, hidden);
    if (!member->admits(*invite, is_in(*user, group->uri))) return;
    const auto audio = mcptt::Audio::of(content.sdp);
    if (!audio) return invite->respond(488, audio.error().message);
    if (!audio->is_secure || !audio->address || audio->address->ip != flow.remote.ip)
      return invite->respond(488, "expected audio over RTP/SAVP at the sender's address");
    release(*user, *group);
    member->start(invite, content.sdp, *audio->address);
  }

  void on_datagram(const Bytes& datagram) override {
    for (auto& group : groups_) group.take(datagram);
  }

  void on_signal(const Signal& stimulus) override {
    auto* const group = find(value_of(stimulus, "group"));
    if (group != nullptr && stimulus.name == "embms") group->set_mode(mode_of(stimulus));
    if (group != nullptr && stimulus.name == "talk") group->say(value_of(stimulus, "text"));
  }

  GroupCall::Network network_;
  Registrar registrar_;
  std::list<GroupCall> groups_;
};

}  // namespace

Result<std::unique_ptr<Role>> make_group_server(const Json& config, const Surroundings& surroundings) {
  config.keys(sip::Settings::keys({"identity", "media", "users", "embms_from", "expires_s"}));
  Config read{sip::Settings::read(config), read_identity(config["identity"])};
  static_cast<void>(read_readings(config["readings"]));
  auto own = read.sip.listen;
  read.media = read_own_address(config["media"], own);
  read.embms_from = config["embms_from"].integer(1, INT32_MAX, INT32_MAX);
  read.expires = read_expiry(config);
  std::set<std::string> identities;
  for (const auto& item : config["users"].required().items()) {
    auto user = Subscriber::read(item, surroundings);
    if (!identities.insert(user.identity).second) item["identity"].complain("this user is listed twice");
    read.users.push_back(std::move(user));
  }
  if (auto failure = config.failure()) return *failure;
  return role_of(std::make_unique<GroupServer>(std::move(read), surroundings.seed), {own.back()});
}

}  // namespace mayday::relay
