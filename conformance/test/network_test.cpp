#include "mayday/conformance/net/network.hpp"

#include <gmock/gmock.h>

namespace mayday::conformance {
namespace {

using testing::ElementsAre;
using testing::ElementsAreArray;

template <class Kind>
std::vector<Kind> await_inputs(Network& network, std::size_t count) {
  std::vector<Kind> found;
  while (found.size() < count) {
    const auto inputs = network.poll(Time(5000));
    if (inputs.empty()) break;
    for (const auto& input : inputs) {
      if (const auto* const one = std::get_if<Kind>(&input)) found.push_back(*one);
    }
  }
  return found;
}

template <class Kind>
std::vector<std::string> data_of(const std::vector<Kind>& inputs) {
  std::vector<std::string> data(inputs.size());
  std::ranges::transform(inputs, data.begin(), &Kind::data);
  return data;
}

class SendAll : public testing::Test {
 protected:
  Network sender;
  Network receiver;
  const Address here = *sender.listen({"127.0.0.1", 0});
  const Address there = *receiver.listen({"127.0.0.1", 0});
  const Flow udp{Transport::udp, here, there};
};

TEST_F(SendAll, MoreThanOneBatchArrivesOnceAndInOrder) {
  std::vector<Bytes> all(50, {udp, ""});
  for (std::size_t i = 0; i < all.size(); ++i) all[i].data = std::to_string(i);
  sender.send_all(all);
  EXPECT_THAT(data_of(await_inputs<Bytes>(receiver, all.size())), ElementsAreArray(data_of(all)));
  EXPECT_TRUE(receiver.poll(Time(0)).empty());
}

TEST_F(SendAll, ADatagramThatCannotGoComesBackAndTheRestGo) {
  const std::string too_long(70000, 'x');
  const Flow from_nowhere{Transport::udp, {"127.0.0.2", here.port}, there};
  sender.send_all(std::vector<Bytes>{{udp, "a"}, {udp, too_long}, {udp, "b"}, {from_nowhere, "astray"}, {udp, "c"}});
  EXPECT_THAT(data_of(await_inputs<Bytes>(receiver, 3)), ElementsAre("a", "b", "c"));
  EXPECT_THAT(data_of(await_inputs<Unreachable>(sender, 2)), ElementsAre(too_long, "astray"));
}

TEST_F(SendAll, EachGoesFromItsOwnAddress) {
  const Flow other{Transport::udp, *sender.listen({"127.0.0.1", 0}), there};
  sender.send_all(std::vector<Bytes>{{udp, "a"}, {other, "b"}, {udp, "c"}});
  std::map<std::string, std::string> sources;
  for (const auto& bytes : await_inputs<Bytes>(receiver, 3)) sources[bytes.data] = bytes.flow.remote.text();
  EXPECT_EQ(sources, (decltype(sources){{"a", here.text()}, {"b", other.local.text()}, {"c", here.text()}}));
}

TEST_F(SendAll, EachGoesByItsOwnTransport) {
  sender.send_all(std::vector<Bytes>{{udp, "a"}, {{Transport::tcp, here, there}, "b"}, {udp, "c"}});
  std::map<Transport, std::string> heard;
  for (int turns = 0; turns < 500 && heard[Transport::udp].size() + heard[Transport::tcp].size() < 3; ++turns) {
    EXPECT_TRUE(sender.poll(Time(5)).empty());
    for (const auto& input : receiver.poll(Time(5))) {
      if (const auto* const bytes = std::get_if<Bytes>(&input)) heard[bytes->flow.transport] += bytes->data;
    }
  }
  EXPECT_EQ(heard, (decltype(heard){{Transport::udp, "ac"}, {Transport::tcp, "b"}}));
}

}  // namespace
}  // namespace mayday::conformance
