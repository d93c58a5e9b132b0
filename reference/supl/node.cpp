#include "mayday/reference/supl/node.hpp"

namespace mayday::supl {
namespace {

constexpr Time after_close{10};
/// In case the end of a connection that we closed is never reported.
constexpr Time closing_limit{3000};

}  // namespace

bool Node::pass_to_link(const Input& input) {
  const auto* const bytes = std::get_if<Bytes>(&input);
  const auto* const close = std::get_if<Close>(&input);
  const auto* const lost = std::get_if<Unreachable>(&input);
  const auto* const flow = bytes != nullptr   ? &bytes->flow
                           : close != nullptr ? &close->flow
                           : lost != nullptr  ? &lost->flow
                                              : nullptr;
  const auto found = flow != nullptr && flow->reliable() ? lines_.find(flow->remote) : lines_.end();
  if (found == lines_.end()) return false;

  auto& line = found->second;
  auto* const link = line.resting ? nullptr : line.links.front();
  if (bytes == nullptr) rest(flow->remote, after_close);
  if (link == nullptr || (bytes != nullptr && bytes->data.empty())) return true;
  if (bytes == nullptr) {
    link->ended_ = true;
    line.links.pop_front();
  }
  const auto receiver = link->receiver_;
  receiver(bytes != nullptr ? std::string_view(bytes->data) : std::string_view());
  return true;
}

void Node::rest(const Address& remote, Time length) {
  auto& line = lines_.at(remote);
  line.resting = true;
  line.rest.start(length, [this, remote, &line] {
    line.resting = false;
    if (line.links.empty()) {
      lines_.erase(remote);
    } else {
      line.links.front()->send("");
    }
  });
}

Link::Link(Node& node, Address remote, Receiver receiver)
    : node_(node), remote_(std::move(remote)), receiver_(std::move(receiver)) {
  node_.lines_.try_emplace(remote_, node_.timers).first->second.links.push_back(this);
}

Link::~Link() {
  if (ended_) return;
  auto& line = node_.lines_.at(remote_);
  const bool had_the_line = !line.resting && line.links.front() == this;
  std::erase(line.links, this);
  if (connected_) node_.outputs.emplace_back(Close{flow()});
  if (had_the_line) node_.rest(remote_, connected_ ? closing_limit : after_close);
}

void Link::send(std::string_view bytes) {
  if (ended_) return;
  unsent_.append(bytes);
  const auto& line = node_.lines_.at(remote_);
  if (line.resting || line.links.front() != this || unsent_.empty()) return;
  connected_ = true;
  node_.outputs.emplace_back(Bytes{flow(), std::exchange(unsent_, {})});
}

HttpCall::HttpCall(Node& node, const Address& server, Http request, Receiver receiver)
    : receiver_(std::move(receiver)) {
  request.keep_alive = false;
  if (request.field("Host").empty()) request.fields.emplace("Host", server.text());
  link_.emplace(node, server, [this](std::string_view bytes) { take(bytes); }).send(request.text());
}

void HttpCall::take(std::string_view bytes) {
  stream_.receive(bytes);
  const auto response = stream_.next(bytes.empty());
  if (response && !*response && !bytes.empty()) return;
  link_.reset();
  const auto receiver = std::move(receiver_);
  receiver(response ? (*response).value_or(Http()) : Http());
}

std::string value_of(const Signal& stimulus, const std::string& name) {
  const auto found = stimulus.values.find(name);
  return found == stimulus.values.end() ? "" : found->second;
}

}  // namespace mayday::supl
