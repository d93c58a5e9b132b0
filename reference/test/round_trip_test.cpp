// Values are drawn first and printed here, in any spelling; the parsers have to give the values back.

#include <boost/json/serialize.hpp>

#include "mayday/reference/sdp/session.hpp"
#include "mayday/reference/sip/decode.hpp"
#include "mayday/reference/sip/multipart.hpp"
#include "mayday/reference/sip/parser.hpp"
#include "mayday/reference/sip/values.hpp"
#include "mayday/reference/test/generators.hpp"

namespace mayday {
namespace {

using namespace gen;
using Strings = std::vector<std::string>;

const std::string unreserved = alphanum + "-_.!~*'()";
const std::string awkward = "aZ0 \"\\<>,;:=@%?&/[]";

void require_equal(std::string_view actual, std::string_view expected) {
  RC_ASSERT(std::string(actual) == std::string(expected));
}

template <class T>
T accepted(Result<T> result, std::string_view text) {
  if (!result) RC_FAIL(result.error().message + " in " + std::string(text));
  return *std::move(result);
}

/// Parameters as written, and their names and values in turn.
struct Params {
  std::string text;
  Strings meaning;
};

Params uri_params(char first, char next, std::string_view allowed) {
  Params params;
  for (auto count = below(3); count > 0; --count) {
    params.text += params.text.empty() ? first : next;
    params.text += escaped(params.meaning.emplace_back(text_of(awkward)), allowed) + '=';
    params.text += escaped(params.meaning.emplace_back(text_of(awkward)), allowed);
  }
  return params;
}

Params generic_params() {
  Params params;
  for (auto count = below(4); count > 0; --count) {
    params.text += separator(';') + params.meaning.emplace_back(token());
    const auto kind = below(4);
    const auto value = kind == 0 ? "" : kind == 1 ? token() : kind == 2 ? host() : text_of(awkward, 0);
    if (kind > 0) params.text += separator('=') + (kind == 3 ? gen::quoted(value) : value);
    params.meaning.push_back(value);
  }
  return params;
}

void require_params(const sip::Params& actual, const Params& expected, std::string (*plain)(std::string_view)) {
  Strings meaning;
  for (const auto& param : actual) meaning.insert(meaning.end(), {plain(param.name), plain(param.value.value_or(""))});
  RC_ASSERT(meaning == expected.meaning);
}

RC_GTEST_PROP(RoundTrip, SipUri, ()) {
  const bool secure = coin();
  const auto user = bytes(3) + text_of(awkward, 0);
  const auto password = user.empty() ? "" : text_of(awkward, 0);
  const auto name = host();
  const auto port = coin() ? std::to_string(below(65536)) : "";
  const auto params = uri_params(';', ';', unreserved + "[]/:&+$");
  const auto headers = uri_params('?', '&', unreserved + "[]/?:+$");
  auto text = any_case(secure ? "sips:" : "sip:");
  text += escaped(user, unreserved + "&=+$,;?/");
  if (!password.empty()) text += ':' + escaped(password, unreserved + "&=+$,");
  text += (user.empty() ? "" : "@") + name + (port.empty() ? "" : ":") + port + params.text + headers.text;

  const auto uri = accepted(sip::parse_uri(text), text);
  RC_ASSERT(bool(uri.scheme == (secure ? sip::Scheme::sips : sip::Scheme::sip)));
  require_equal(sip::unescape(uri.user), user);
  require_equal(sip::unescape(uri.password.value_or("")), password);
  require_equal(uri.host, name);
  require_equal(uri.port ? std::to_string(*uri.port) : "", port);
  require_params(uri.params, params, sip::unescape);
  require_params(uri.headers, headers, sip::unescape);
}

RC_GTEST_PROP(RoundTrip, TelephoneNumber, ()) {
  const auto number = one_of({"", "+"}) + text_of(digits, 1, 15);
  const auto written = with_visual_separators(number) + (number[0] == '+' ? "" : ";phone-context=ims.example");
  const auto text = coin() ? any_case("tel:") + written : "sip:" + written + "@ims.example;user=phone";
  const auto uri = accepted(sip::parse_uri(text), text);
  RC_ASSERT(!sip::check_strictly(uri).has_value());
  require_equal(sip::number_of(uri).value_or(""), number);
}

RC_GTEST_PROP(RoundTrip, NameAddr, ()) {
  const auto name = text_of(awkward, 0);
  const auto uri = one_of({"sip:a,b@h;lr?x=y", "tel:+1;ext=2", "urn:service:sos", "http://h/p?q"});
  const auto params = generic_params();
  const auto text = (name.empty() ? "" : gen::quoted(name) + sws()) + '<' + uri + '>' + params.text;
  for (const auto& spelling : {text, accepted(sip::parse_name_addr(text), text).text()}) {
    const auto address = accepted(sip::parse_name_addr(spelling), spelling);
    require_equal(sip::unquote(address.display_name), name);
    require_equal(address.uri.text, uri);
    require_params(address.params, params, sip::unquote);
    RC_ASSERT(sip::split_list(fmt::format("{0},{0}", spelling)).size() == 2U);
  }
}

RC_GTEST_PROP(RoundTrip, Via, ()) {
  const auto transport = token();
  const auto name = host();
  const auto port = coin() ? std::to_string(below(65536)) : "";
  const auto params = generic_params();
  const auto text = fmt::format("SIP{0}2.0{0}{1}{2}{3}{4}{5}", separator('/'), transport, lws(), name,
                                port.empty() ? "" : separator(':') + port, params.text);
  for (const auto& spelling : {text, accepted(sip::parse_via(text), text).text()}) {
    const auto via = accepted(sip::parse_via(spelling), spelling);
    require_equal(via.transport, transport);
    require_equal(via.host, name);
    require_equal(via.port ? std::to_string(*via.port) : "", port);
    require_params(via.params, params, sip::unquote);
  }
}

RC_GTEST_PROP(RoundTrip, CSeq, ()) {
  const auto number = below(std::size_t{1} << 32);
  const auto method = token();
  const auto text = fmt::format("{}{}{}{}", text_of("0", 0), number, lws(), method);
  const auto cseq = accepted(sip::parse_cseq(text), text);
  RC_ASSERT(std::size_t{cseq.number} == number);
  require_equal(cseq.method, method);
}

RC_GTEST_PROP(RoundTrip, Message, ()) {
  auto text = coin() ? token() + " sip:" + host() + " SIP/2.0\r\n"
                     : fmt::format("SIP/2.0 {} {}\r\n", 100 + below(600), text_of(awkward, 0));
  Strings names;
  for (auto count = below(6); count > 0; --count) {
    text += names.emplace_back("X" + token());
    text += fmt::format("{}:{}{}{}{}\r\n", text_of(" \t", 0, 2), sws(), text_of(awkward, 0), sws(), token());
  }
  const auto body = bytes(20);
  text += "\r\n" + body;

  const auto parsed = sip::parse_message(text);
  RC_ASSERT(!parsed.defect.has_value());
  RC_ASSERT(std::ranges::equal(parsed.message.fields(), names, {}, &sip::Field::name));
  require_equal(parsed.message.body(), body);
  require_equal(parsed.message.text(), text);
}

// RFC 2046 5.1.1.
RC_GTEST_PROP(RoundTrip, Multipart, ()) {
  const auto boundary = text_of(alphanum + "'()+_,-./:=? ", 0, 69) + 'b';
  auto text = one_of({"", "preamble\r\n"});
  Strings contents(1 + below(3));
  for (auto& content : contents) {
    content = bytes(6) + one_of({"", "\r\n", "\r\n\r\n", "x--" + boundary, "\r\n--"});
    text += fmt::format("--{}{}\r\n{}\r\n{}\r\n", boundary, text_of(" \t", 0, 2),
                        one_of({"", "Content-Type: text/plain\r\n"}), content);
  }
  auto message = sip::Message::request("MESSAGE", "urn:service:sos");
  message.set_body(any_case("multipart/mixed;boundary=") + gen::quoted(boundary),
                   text + "--" + boundary + "--" + one_of({"", "\r\n", "\r\nepilogue"}));
  Strings found;
  for (const auto& part : accepted(sip::parse_body(message), text).parts) found.emplace_back(part.content);
  RC_ASSERT(found == contents);
}

// RFC 4566 9. Both sides are reduced to the list of their values, in the order of the text.
RC_GTEST_PROP(RoundTrip, Sdp, ()) {
  Strings drawn;
  std::string text;
  const auto end = one_of({"\r\n", "\n"});
  const auto word = [] { return text_of(alphanum + "!#$%&'*+-.^_`{|}~"); };
  const auto line = [&](const char* type, const Strings& values, const char* between = " ") {
    for (const auto& value : values) text.append(&value == &values.front() ? type : between).append(value);
    text += end;
    drawn.insert(drawn.end(), values.begin(), values.end());
  };
  text = "v=0" + end;
  line("o=", {word(), text_of(digits, 1, 25), text_of(digits), "IN", "IP4", host()});
  line("s=", {text_of(awkward)});
  line("t=", {one_of({"0", "3900000000"}), "0"});
  for (auto media = below(4); media > 0; --media) {
    line("m=", {word(), std::to_string(below(65536)), word() + one_of({"", "/AVP"}), word(), word()});
    line("c=", {word(), word(), host()});
    if (coin()) line("b=", {word(), std::to_string(below(100'000))}, ":");
    for (auto count = below(3); count > 0; --count) {
      line("a=", coin() ? Strings{word(), text_of(awkward)} : Strings{word()}, ":");
    }
  }

  const auto session = accepted(sdp::parse_session(text), text);
  Strings found;
  const auto add = [&](const auto&... values) { (found.push_back(fmt::format("{}", values)), ...); };
  const auto& [user, id, version, source] = session.origin;
  add(user, id, version, source.network, source.address_type, source.address, session.name);
  for (const auto& time : session.times) add(time.start, time.stop);
  for (const auto& media : session.media) {
    add(media.type, media.port, media.protocol);
    for (const auto format : media.formats) add(format);
    for (const auto& connection : media.connections)
      add(connection.network, connection.address_type, connection.address);
    for (const auto& bandwidth : media.bandwidths) add(bandwidth.type, bandwidth.value);
    for (const auto& attribute : media.attributes) {
      add(attribute.name);
      if (attribute.value) add(*attribute.value);
    }
  }
  RC_ASSERT(found == drawn);
}

RC_GTEST_PROP(RoundTrip, EquivalentHeadersDecodeAlike, ()) {
  const std::vector<Field> fields{
      {{"Via", "v"},
       {{"SIP", "/", "2.0", "/", "UDP ", host(), ":", "5070", ";", "branch", "=", token()}, {"SIP/2.0/TCP ", host()}}},
      {{"From", "f"}, {{"Ada ", "L", "<sip:ada@ims.example>", ";", "tag", "=", token()}}},
      {{"To", "t"}, {{gen::quoted(text_of(awkward)), "<urn:service:sos>"}}},
      {{"Call-ID", "i"}, {{token()}}},
      {{"CSeq"}, {{"7 ", "MESSAGE"}}},
      {{"Contact", "m"}, {{"<sip:a,b@h>", ";", "q", "=", "0.5"}, {"sip:c@h", ";", "expires", "=", "9"}, {"<tel:+1>"}}},
      {{"Supported", "k"}, {{token()}, {token()}}},
      {{"Resource-Priority"}, {{"esnet.1"}, {"wps.2"}}},
      {{"Content-Type", "c"}, {{"text", "/", "plain", ";", "charset", "=", "\"utf-8\""}}},
      {{"Content-Length", "l"}, {{"4"}}}};
  const auto decoded = [](const std::string& header) {
    const auto text = "MESSAGE urn:service:sos SIP/2.0\r\n" + header + "\r\nhelp";
    auto object = accepted(sip::decode(text), text);
    object.erase("headers");  // They are as written.
    return object;
  };
  const auto plain = decoded(plain_header(fields));
  const auto respelt = decoded(any_header(fields));
  RC_LOG() << boost::json::serialize(plain) << '\n' << boost::json::serialize(respelt);
  RC_ASSERT(plain.at("fields").as_object().size() == fields.size());
  RC_ASSERT(bool(respelt == plain));
}

}  // namespace
}  // namespace mayday
