#include "mayday/reference/passport/authority.hpp"

#include "mayday/reference/base/text.hpp"

namespace mayday::passport {

bool Authority::grant(std::string_view signer, std::string_view name_space) {
  if (name_space.empty() || name_space.find_first_of(". ") != std::string_view::npos) return false;
  if (signer.starts_with("sha256:")) {
    const auto digest = from_hex(replace_all(signer.substr(7), ":", ""));
    if (!digest || digest->size() != 32) return false;
    grants_.emplace("sha256:" + to_hex(*digest), lower(name_space));
    return true;
  }
  if (!signer.starts_with("spc:") || signer == "spc:") return false;
  grants_.emplace(signer, lower(name_space));
  return true;
}

bool Authority::operator()(const Signer& signer, std::string_view name_space) const {
  const auto has = [&](const std::string& name) { return grants_.contains({name, std::string(name_space)}); };
  return has("sha256:" + signer.sha256) ||
         std::ranges::any_of(signer.provider_codes, [&](const auto& code) { return has("spc:" + code); });
}

}  // namespace mayday::passport
