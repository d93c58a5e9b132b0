#pragma once

#include "mayday/conformance/audit/exchange.hpp"
#include "mayday/conformance/audit/fields.hpp"
#include "mayday/conformance/audit/subject.hpp"

namespace mayday::audit {

class Ledger;
class Vantage;
enum class Proof : std::uint8_t;

/// How long a node may take over what it is to do at once.
inline constexpr Micros reaction{1'000'000};
/// Messages in opposite directions that are this close may have crossed.
inline constexpr Micros crossing{250'000};

/// Something that the node should have sent, and that is not in the capture.
struct Lack {
  const Seen& cause;
  Micros due;
  std::size_t packets = 1;  ///< How many the capture would have had to lose.
  bool leg_shown = true;
};

/// One exchange that is over, and the means to record what it shows. It is cheap to copy.
class Case {
 public:
  Case(const Exchange& judged, const Subject& node, const Vantage& vantage, Ledger& ledger);

  const Exchange& exchange;
  const Subject& subject;

  /// A copy whose violations only warn: they rest on a reading, or on something that is known second-hand.
  [[nodiscard]] Case lenient(bool is_lenient = true) const;
  /// A copy for which a wrong message counts only if it is wrong every time, and more than once.
  [[nodiscard]] Case if_habitual(bool applies) const;
  /// A copy for which what holds is undecided, because it is unknown which clause applies.
  [[nodiscard]] Case without_credit(std::string_view why) const;

  void held(spec::Req requirement) const;
  void undecided(spec::Req requirement, std::string_view why) const;
  /// Judges a message that the node sent.
  void check(spec::Req requirement, bool holds, const Seen& sent, std::string_view expected,
             std::string_view actual) const;
  /// The same, showing one field as what happened.
  void check_field(spec::Req requirement, bool holds, const Seen& sent, std::string_view name,
                   std::string_view expected) const;
  /// If `received` has the field, `sent` must not.
  void check_removed(spec::Req requirement, const Seen& received, const Seen& sent, std::string_view name) const;
  /// The first final response has to have this status.
  void check_status(spec::Req requirement, int status) const;
  /// The node sent this instead of something else, which the capture would have shown.
  void instead(spec::Req requirement, const Seen& sent, std::string_view expected, bool leg_shown = true) const;
  void lacks(spec::Req requirement, const Lack& lack, std::string_view expected) const;

  /// Whether the capture would show what the node sends to this address.
  [[nodiscard]] bool shows_leg_to(const std::optional<Address>& address) const;
  [[nodiscard]] bool shows_upstream() const;
  /// Whether the node made this response itself.
  [[nodiscard]] bool is_own(const Seen& response) const;
  /// Whether the request may be the repetition of one from before the capture began.
  [[nodiscard]] bool may_have_begun_earlier() const;
  [[nodiscard]] const Vantage& vantage() const { return vantage_; }
  /// Up to when the capture has been read.
  [[nodiscard]] Micros end() const;

 private:
  [[nodiscard]] std::string_view doubt(bool leg_shown, Micros until) const;
  void record(spec::Req requirement, Proof proof, const Seen& at, std::string_view expected,
              std::string_view actual) const;

  const Vantage& vantage_;
  Ledger& ledger_;
  bool lenient_ = false;
  bool if_habitual_ = false;
  std::string_view no_credit_;
};

/// Judges what one role adds to a proxy. It lives for one capture.
class RoleJudge {
 public:
  virtual ~RoleJudge() = default;
  /// Is shown each message of an exchange as it joins, repeated requests aside.
  virtual void observe(Exchange& exchange, const SeenPtr& seen, const Subject& subject, const Vantage& vantage) = 0;
  virtual void judge(const Case& the) = 0;
};

/// "1.25 s".
std::string seconds_text(Micros time);

}  // namespace mayday::audit
