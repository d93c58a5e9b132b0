#include "mayday/conformance/cli/mikey_command.hpp"
#include "mayday/conformance/cli/options.hpp"
#include "mayday/conformance/cli/passport_command.hpp"
#include "mayday/conformance/cli/supl_command.hpp"
#include "mayday/reference/base/text.hpp"

namespace mayday::cli {
namespace {

void add_request(CLI::App& command, PassportArguments& arguments) {
  add_text(command, "file", arguments.file, "FILE", "The SIP request; - for standard input")->required();
  // CLI11 would read a leading zero as octal.
  add_now(command, arguments.now);
  command.add_flag("--asserted-identity", arguments.asserted_identity,
                   "Take the caller from P-Asserted-Identity, where there is one, and not from From");
}

void add_passport(CLI::App& app, PassportArguments& arguments, int& status) {
  auto& command = *app.add_subcommand("passport", "Sign or verify the Resource-Priority of a SIP request");
  command.require_subcommand(1);
  auto& signing = *command.add_subcommand("sign", "Print the request with an rph Identity header field");
  add_request(signing, arguments);
  add_text(signing, "--key", arguments.key, "PEM", "The private key, on P-256")->required();
  add_text(signing, "--x5u", arguments.x5u, "URL", "Where verifiers find the certificate")->required();
  signing.add_option("--namespace", arguments.namespaces, "Sign only the values of this namespace")
      ->type_name("NAME")
      ->allow_extra_args(false);
  signing.callback([&] { status = passport_sign(arguments); });

  auto& verifying = *command.add_subcommand("verify", "Verify the request's rph Identity header fields");
  add_request(verifying, arguments);
  add_text(verifying, "--certificate", arguments.certificate, "PEM", "The signer's certificate, then any intermediates")
      ->required();
  add_text(verifying, "--trust", arguments.trust, "PEM", "The trust anchors")->required();
  verifying
      .add_option("--authority", arguments.authorities,
                  "What spc:CODE or sha256:HEX may assert; by default any trusted signer may assert any namespace")
      ->type_name("SIGNER=NAMESPACE,...")
      ->allow_extra_args(false);
  add_text_or_json(verifying, arguments.format);
  verifying.callback([&] { status = passport_verify(arguments); });
}

void add_gba(CLI::App& app, GbaArguments& arguments, int& status) {
  auto& command = *app.add_subcommand("gba", "Work with the keys of the generic bootstrapping architecture");
  command.require_subcommand(1);
  auto& deriving = *command.add_subcommand("derive", "Print Ks_NAF (TS 33.220 B.3)");
  add_text(deriving, "--ks", arguments.ks, "HEX", "CK and then IK")->required();
  add_text(deriving, "--rand", arguments.rand, "HEX", "The RAND of the bootstrapping")->required();
  add_text(deriving, "--impi", arguments.impi, "TEXT", "The subscriber's private identity")->required();
  add_text(deriving, "--naf", arguments.naf, "FQDN", "The NAF, such as an E-SLP")->required();
  add_text(deriving, "--ua-id", arguments.ua_id, "HEX", "The security protocol's five octets (default 0300000001)");
  deriving.callback([&] { status = gba_derive(arguments); });
}

void add_number(CLI::App& command, const std::string& name, std::int64_t& value, std::uint64_t least,
                std::uint64_t most, const std::string& type, const std::string& help) {
  const auto set = [&value, name, least, most](const std::string& text) {
    const auto number = to_number(text, most);
    if (!number || *number < least)
      throw CLI::ValidationError(name,
                                 "expected a number from " + std::to_string(least) + " to " + std::to_string(most));
    value = static_cast<std::int64_t>(*number);
  };
  command.add_option_function<std::string>(name, set, help + " (default " + std::to_string(value) + ")")
      ->type_name(type);
}

void add_mikey(CLI::App& app, MikeyArguments& arguments, int& status) {
  auto& command = *app.add_subcommand("mikey", "Open and seal MIKEY-SAKKE messages, and make test keys");
  command.require_subcommand(1);
  const auto add = [&](const char* name, const char* help, int (*work)(const MikeyArguments&)) -> CLI::App& {
    return *command.add_subcommand(name, help)->callback([&, work] { status = work(arguments); });
  };
  auto& opening = add("open", "Verify an I_MESSAGE and print its key; with --now, check its timestamp too", mikey_open);
  add_text(opening, "file", arguments.file, "FILE", "The message in base64; - for standard input")->required();
  add_text(opening, "--keys", arguments.keys, "JSON", "The key file")->required();
  add_now(opening, arguments.now);
  add_number(opening, "--skew", arguments.skew, 0, UINT32_MAX, "SECONDS", "How far from --now the timestamp may be");
  opening.get_option("--skew")->needs("--now");

  auto& sealing = add("seal", "Print an I_MESSAGE in base64", mikey_seal);
  add_text(sealing, "--keys", arguments.keys, "JSON", "The key file")->required();
  add_text(sealing, "--from", arguments.from, "URI", "The user who signs")->required();
  add_text(sealing, "--to", arguments.to, "URI", "The user who can open it")->required();
  add_text(sealing, "--from-kms", arguments.from_kms, "URI", "The signer's KMS, if not the file's first");
  add_text(sealing, "--to-kms", arguments.to_kms, "URI", "The receiver's KMS, if not the file's first");
  add_text(sealing, "--key", arguments.key, "HEX", "The key; by default a random one");
  add_text(sealing, "--key-id", arguments.key_id, "HEX", "Its id; by default a random PCK-ID");
  sealing.add_flag("--hide", arguments.hide, "Name the users by UID, and not by URI");
  add_now(sealing, arguments.now);

  auto& founding = add("kms", "Print a new test KMS, with its master secrets", mikey_kms);
  add_text(founding, "uri", arguments.uri, "URI", "Its name")->required();
  add_number(founding, "--period", arguments.period, 1, UINT32_MAX, "SECONDS", "The length of a key period");
  add_number(founding, "--offset", arguments.offset, 0, UINT32_MAX, "SECONDS", "The start of period 0, since 1900");

  auto& issuing = add("issue", "Print a key file with these users' keys from a test KMS", mikey_issue);
  issuing.add_option("user", arguments.users, "The users' URIs")->required();
  issuing.add_option("--kms", arguments.kms_files, "What \"mikey kms\" printed; give it again for further KMSs")
      ->type_name("JSON")
      ->allow_extra_args(false)
      ->required();
  add_number(issuing, "--periods", arguments.periods, 1, 100, "N", "For how many key periods, from the present one");
  add_now(issuing, arguments.now);

  auto& validating = add("validate", "Check that each key in a key file is the one for its user", mikey_validate);
  add_text(validating, "--keys", arguments.keys, "JSON", "The key file")->required();
}

}  // namespace

void add_key_commands(CLI::App& app, int& status) {
  // There is one command line in a process.
  static GbaArguments gba;
  static PassportArguments passport;
  static MikeyArguments mikey;
  add_gba(app, gba, status);
  add_passport(app, passport, status);
  add_mikey(app, mikey, status);
}

}  // namespace mayday::cli
