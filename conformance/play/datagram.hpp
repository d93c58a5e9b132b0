#pragma once

#include "mayday/conformance/play/judge.hpp"

namespace mayday::conformance {

std::string make_datagram(const Datagram& datagram, Scene& scene);

std::string_view describe_kind(const Datagram& test);
/// Whether it is a frame of that type; or, if the test names none, no frame and RTCP exactly if the test asks for that.
bool is_of_kind(const Record& record, const Datagram& test);
std::optional<Mismatch> judge(const Record& record, const Datagram& test, Scene& scene);

}  // namespace mayday::conformance
