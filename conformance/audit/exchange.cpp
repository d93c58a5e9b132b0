#include "mayday/conformance/audit/exchange.hpp"

#include "mayday/reference/base/text.hpp"

namespace mayday::audit {

const Seen* Transaction::final() const {
  const auto found = std::ranges::find_if(responses, [](const SeenPtr& one) { return one->status() >= 200; });
  return found == responses.end() ? nullptr : found->get();
}

bool Exchange::is_initial() const { return request && !in_dialog() && !is("REGISTER") && !is("ACK") && !is("CANCEL"); }

bool Exchange::is_superseded(const Transaction& branch) const {
  // The branches of one fork leave within this time.
  constexpr std::chrono::milliseconds together{250};
  const auto& last = *branches.back().request;
  const auto precedes = [&](const Messages& some) { return !some.empty() && some.front()->order < last.order; };
  if (&branch == &branches.back()) return false;
  if (precedes(branch.cancels) || (branch.final() != nullptr && branch.final()->order < last.order)) return true;
  return !precedes(branch.responses) && last.at - branch.request->at > together;
}

const Seen* Exchange::source_of(const Seen& response) const {
  // A repetition passes on what its first copy did, whatever has come since.
  const Seen* copy = &response;
  for (const auto& earlier : responses) {
    if (earlier->order < copy->order && same_answer(*earlier, response) && earlier->size == response.size) {
      copy = earlier.get();
    }
  }
  const Seen* newest = nullptr;
  for (const auto& branch : branches) {
    for (const auto& received : branch.responses) {
      if (received->order < copy->order && received->status() > 100 && same_answer(*received, response) &&
          received->message.first("RSeq") == response.message.first("RSeq") &&
          (newest == nullptr || received->order > newest->order)) {
        newest = received.get();
      }
    }
  }
  return newest;
}

const Transaction* Exchange::branch_of(const Seen& received) const {
  for (const auto& branch : branches) {
    if (std::ranges::count(branch.responses, &received, &SeenPtr::get) > 0) return &branch;
  }
  return nullptr;
}

bool same_answer(const Seen& a, const Seen& b) {
  return a.status() == b.status() && iequals(a.envelope.to_tag(), b.envelope.to_tag());
}

}  // namespace mayday::audit
