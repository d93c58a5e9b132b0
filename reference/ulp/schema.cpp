#include "mayday/reference/ulp/schema.hpp"

#include <deque>

namespace mayday::ulp {
namespace {

using Kind = Type::Kind;
using Ref = const Type*;
using Fields = std::initializer_list<Field>;

/// The extension marker. An extension after it that has no type is kept as its octets.
constexpr Field more{"..."};
constexpr bool opt = true;

/// The words of ASN.1, and the owner of the types that they make.
class Notation {
 protected:
  Ref plain(Kind kind, std::int64_t low = 0, std::int64_t high = 0) {
    return &types_.emplace_back(Type{kind, low, high});
  }
  Ref integer(std::int64_t low, std::int64_t high) { return plain(Kind::integer, low, high); }
  Ref up_to(std::int64_t high) { return integer(0, high); }
  Ref bits(std::int64_t size) { return plain(Kind::bits, size, size); }
  Ref octets(std::int64_t low, std::int64_t high) { return plain(Kind::octets, low, high); }
  Ref text(std::int64_t low, std::int64_t high, std::string_view alphabet = {}) {
    return &types_.emplace_back(Type{.kind = Kind::text, .low = low, .high = high, .alphabet = alphabet});
  }
  Ref list(std::int64_t low, std::int64_t high, Ref item) {
    return &types_.emplace_back(Type{.kind = Kind::list, .low = low, .high = high, .item = item});
  }
  Ref sequence(Fields fields) { return compound(Kind::sequence, fields); }
  Ref choice(Fields fields) { return compound(Kind::choice, fields); }
  /// The names in the order of their values.
  Ref enumerated(std::initializer_list<const char*> names) { return alike(Kind::enumerated, names, nullptr); }
  /// A sequence of booleans.
  Ref flags(std::initializer_list<const char*> names) { return alike(Kind::sequence, names, plain(Kind::boolean)); }

 private:
  static void add(Type& type, const Field& field) {
    if (field.name == more.name) {
      type.extensible = true;
    } else {
      (type.extensible ? type.additions : type.root).push_back(field);
    }
  }
  Ref compound(Kind kind, Fields fields) {
    auto& type = types_.emplace_back(Type{kind});
    for (const auto& field : fields) add(type, field);
    return &type;
  }
  Ref alike(Kind kind, std::initializer_list<const char*> names, Ref member) {
    auto& type = types_.emplace_back(Type{kind});
    for (const auto* const name : names) add(type, {name, member});
    return &type;
  }

  std::deque<Type> types_;
};

// clang-format off
class Schema : Notation {
  Ref boolean = plain(Kind::boolean);
  Ref octet = up_to(255);
  Ref word = up_to(65535);
  Ref code = up_to(999);
  Ref seven_bits = up_to(127);

  // 11.5: identities and addresses.
  Ref ip_address = choice({{"ipv4Address", octets(4, 4)}, {"ipv6Address", octets(16, 16)}});
  Ref fqdn = text(1, 255, "-.0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz");
  Ref slp_address = choice({{"iPAddress", ip_address}, {"fqdn", fqdn}, more});
  Ref set_id = choice({{"msisdn", octets(8, 8)}, {"mdn", octets(8, 8)}, {"min", bits(34)}, {"imsi", octets(8, 8)},
                       {"nai", text(1, 1000)}, {"iPAddress", ip_address}, more, {"ver2-imei", octets(8, 8)}});
  Ref session_id = sequence({{"setSessionID", sequence({{"sessionId", word}, {"setId", set_id}}), opt},
                             {"slpSessionID", sequence({{"sessionID", octets(4, 4)}, {"slpId", slp_address}}), opt}});

  // 11.5: positions.
  Ref velocity = choice({
      {"horvel", sequence({{"bearing", bits(9)}, {"horspeed", bits(16)}, more})},
      {"horandvervel", sequence({{"verdirect", bits(1)}, {"bearing", bits(9)}, {"horspeed", bits(16)},
                                 {"verspeed", bits(8)}, more})},
      {"horveluncert", sequence({{"bearing", bits(9)}, {"horspeed", bits(16)}, {"uncertspeed", bits(8)}, more})},
      {"horandveruncert", sequence({{"verdirect", bits(1)}, {"bearing", bits(9)}, {"horspeed", bits(16)},
                                    {"verspeed", bits(8)}, {"horuncertspeed", bits(8)}, {"veruncertspeed", bits(8)},
                                    more})},
      more});
  Ref estimate = sequence({
      {"latitudeSign", enumerated({"north", "south"})}, {"latitude", up_to(8388607)},
      {"longitude", integer(-8388608, 8388607)},
      {"uncertainty", sequence({{"uncertaintySemiMajor", seven_bits}, {"uncertaintySemiMinor", seven_bits},
                                {"orientationMajorAxis", up_to(180)}}), opt},
      {"confidence", up_to(100), opt},
      {"altitudeInfo", sequence({{"altitudeDirection", enumerated({"height", "depth"})}, {"altitude", up_to(32767)},
                                 {"altUncertainty", seven_bits}, more}), opt},
      more});
  Ref position = sequence({{"timestamp", text(0, 0)}, {"positionEstimate", estimate}, {"velocity", velocity, opt}, more});
  Ref qop = sequence({{"horacc", seven_bits}, {"veracc", seven_bits, opt}, {"maxLocAge", word, opt},
                      {"delay", up_to(7), opt}, more, {"ver2-responseTime", integer(1, 128)}});
  Ref pos_method = enumerated({
      "agpsSETassisted", "agpsSETbased", "agpsSETassistedpref", "agpsSETbasedpref", "autonomousGPS", "aFLT", "eCID",
      "eOTD", "oTDOA", "noPosition", "...", "ver2-historicalDataRetrieval", "ver2-agnssSETassisted",
      "ver2-agnssSETbased", "ver2-agnssSETassistedpref", "ver2-agnssSETbasedpref", "ver2-autonomousGNSS",
      "ver2-sessioninfoquery", "ver2-mbs"});
  Ref status_code = enumerated({
      "unspecified", "systemFailure", "unexpectedMessage", "protocolError", "dataMissing", "unexpectedDataValue",
      "posMethodFailure", "posMethodMismatch", "posProtocolMismatch", "targetSETnotReachable", "versionNotSupported",
      "resourceShortage", "invalidSessionId", "nonProxyModeNotSupported", "proxyModeNotSupported",
      "positioningNotPermitted", "authNetFailure", "authSuplinitFailure", "consentDeniedByUser", "consentGrantedByUser",
      "...", "ver2-incompatibleProtectionLevel", "ver2-serviceNotSupported", "ver2-insufficientInterval",
      "ver2-noSUPLCoverage", "ver2-sessionStopped", "ver2-appIdDenied"});

  // 11.5: cells.
  Ref gsm_cell = sequence({
      {"refMCC", code}, {"refMNC", code}, {"refLAC", word}, {"refCI", word},
      {"nmr", list(1, 15, sequence({{"arfcn", up_to(1023)}, {"bsic", up_to(63)}, {"rxLev", up_to(63)}, more})), opt},
      {"ta", octet, opt}, more});
  Ref uarfcn = up_to(16383);
  Ref frequency = sequence({
      {"modeSpecificInfo", choice({{"fdd", sequence({{"uarfcn-UL", uarfcn, opt}, {"uarfcn-DL", uarfcn}, more})},
                                   {"tdd", sequence({{"uarfcn-Nt", uarfcn}, more})}, more})},
      more});
  Ref pathloss = integer(46, 173);
  Ref cell_measured = sequence({
      {"cellIdentity", up_to(268435455), opt},
      {"modeSpecificInfo", choice({
          {"fdd", sequence({{"primaryCPICH-Info", sequence({{"primaryScramblingCode", up_to(511)}})},
                            {"cpich-Ec-N0", up_to(63), opt}, {"cpich-RSCP", seven_bits, opt},
                            {"pathloss", pathloss, opt}})},
          {"tdd", sequence({{"cellParametersID", seven_bits}, {"proposedTGSN", up_to(14), opt},
                            {"primaryCCPCH-RSCP", seven_bits, opt}, {"pathloss", pathloss, opt},
                            {"timeslotISCP-List", list(1, 14, seven_bits), opt}})}})}});
  Ref measured = sequence({{"frequencyInfo", frequency, opt}, {"utra-CarrierRSSI", seven_bits, opt},
                           {"cellMeasuredResultsList", list(1, 32, cell_measured), opt}});
  Ref wcdma_cell = sequence({
      {"refMCC", code}, {"refMNC", code}, {"refUC", up_to(268435455)}, {"frequencyInfo", frequency, opt},
      {"primaryScramblingCode", up_to(511), opt}, {"measuredResultsList", list(1, 8, measured), opt},
      more, {"cellParametersId", seven_bits}, {"timingAdvance"}});
  Ref cdma_cell = sequence({
      {"refNID", word}, {"refSID", up_to(32767)}, {"refBASEID", word}, {"refBASELAT", up_to(4194303)},
      {"reBASELONG", up_to(8388607)}, {"refREFPN", up_to(511)}, {"refWeekNumber", word},
      {"refSeconds", up_to(4194303)}, more});

  // 11.6: the cells of version 2.
  Ref hrpd_cell = sequence({
      {"refSECTORID", bits(128), opt}, {"refBASELAT", up_to(4194303)}, {"reBASELONG", up_to(8388607)},
      {"refWeekNumber", word}, {"refSeconds", up_to(4194303)}, more});
  Ref umb_cell = sequence({
      {"refSECTORID", bits(128)}, {"refMCC", code}, {"refMNC", code}, {"refBASELAT", up_to(4194303)},
      {"reBASELONG", up_to(8388607)}, {"refWeekNumber", word}, {"refSeconds", up_to(4194303)}, more});
  Ref eutra_id = sequence({{"plmn-Identity", sequence({{"mcc", list(3, 3, up_to(9)), opt}, {"mnc", list(2, 3, up_to(9))}})},
                           {"cellIdentity", bits(28)}, more});
  Ref eutra_result = sequence({
      {"physCellId", up_to(503)},
      {"cgi-Info", sequence({{"cellGlobalId", eutra_id}, {"trackingAreaCode", bits(16)}}), opt},
      {"measResult", sequence({{"rsrpResult", up_to(97), opt}, {"rsrqResult", up_to(34), opt}, more})}});
  Ref lte_cell = sequence({
      {"cellGlobalIdEUTRA", eutra_id}, {"physCellId", up_to(503)}, {"trackingAreaCode", bits(16)},
      {"rsrpResult", up_to(97), opt}, {"rsrqResult", up_to(34), opt}, {"ta", up_to(1282), opt},
      {"measResultListEUTRA", list(1, 8, eutra_result), opt}, more});
  Ref decibels = integer(-127, 128);
  Ref reported_location = sequence({
      {"locationEncodingDescriptor", enumerated({"lci", "asn1", "..."})},
      {"locationData", sequence({{"locationAccuracy", up_to(4294967295), opt}, {"locationValue", octets(1, 128)}, more})},
      more});
  Ref round_trip = sequence({
      {"rTDValue", up_to(16777216)},
      {"rTDUnits", enumerated({"microseconds", "hundredsofnanoseconds", "tensofnanoseconds", "nanoseconds",
                               "tenthsofnanoseconds", "..."})},
      {"rTDAccuracy", octet, opt}, more});
  Ref wlan_type = enumerated({"wlan802-11a", "wlan802-11b", "wlan802-11g", "..."});
  Ref wlan_ap = sequence({
      {"apMACAddress", bits(48)}, {"apTransmitPower", decibels, opt}, {"apAntennaGain", decibels, opt},
      {"apSignaltoNoise", decibels, opt}, {"apDeviceType", wlan_type, opt}, {"apSignalStrength", decibels, opt},
      {"apChannelFrequency", up_to(256), opt}, {"apRoundTripDelay", round_trip, opt},
      {"setTransmitPower", decibels, opt}, {"setAntennaGain", decibels, opt}, {"setSignaltoNoise", decibels, opt},
      {"setSignalStrength", decibels, opt}, {"apReportedLocation", reported_location, opt}, more});
  Ref wimax_id = sequence({{"bsID-MSB", bits(24), opt}, {"bsID-LSB", bits(24)}, more});
  Ref wimax_result = sequence({
      {"wimaxBsID", wimax_id}, {"relDelay", integer(-32768, 32767), opt}, {"relDelaystd", up_to(1023), opt},
      {"rssi", octet, opt}, {"rSSIstd", up_to(63), opt}, {"bSTxPower", octet, opt}, {"cinr", octet, opt},
      {"cINRstd", up_to(63), opt}, {"bSLocation", reported_location, opt}, more});
  Ref wimax_bs = sequence({
      {"wimaxBsID", wimax_id}, {"wimaxRTD", sequence({{"rtd", word}, {"rTDstd", up_to(1023), opt}, more}), opt},
      {"wimaxNMRList", list(1, 32, wimax_result), opt}, more});
  Ref location_id = sequence({
      {"cellInfo", choice({
          {"gsmCell", gsm_cell}, {"wcdmaCell", wcdma_cell}, {"cdmaCell", cdma_cell}, more,
          {"ver2-CellInfo-extension", choice({{"hrpdCell", hrpd_cell}, {"umbCell", umb_cell}, {"lteCell", lte_cell},
                                              {"wlanAP", wlan_ap}, {"wimaxBS", wimax_bs}, more, {"nrCell"}})}})},
      {"status", enumerated({"stale", "current", "unknown", "..."})}, more});

  // 11.2.2 and 11.4: what a SET can do.
  Ref ganss_method = sequence({
      {"ganssId", up_to(15)}, {"ganssSBASid", bits(3), opt},
      {"gANSSPositioningMethodTypes", flags({"setAssisted", "setBased", "autonomous", "..."})},
      {"gANSSSignals", plain(Kind::bits, 1, 8)}, more});
  Ref technology = sequence({
      {"agpsSETassisted", boolean}, {"agpsSETBased", boolean}, {"autonomousGPS", boolean}, {"aflt", boolean},
      {"ecid", boolean}, {"eotd", boolean}, {"otdoa", boolean}, more,
      {"ver2-PosTechnology-extension", sequence({{"gANSSPositionMethods", list(1, 16, ganss_method), opt}, more})}});
  Ref version_3gpp = sequence({{"majorVersionField", octet}, {"technicalVersionField", octet},
                               {"editorialVersionField", octet}, more});
  Ref version_3gpp2 = sequence({{"revisionNumber", bits(6)}, {"pointReleaseNumber", octet},
                                {"internalEditLevel", octet}, more});
  Ref protocol = sequence({
      {"tia801", boolean}, {"rrlp", boolean}, {"rrc", boolean}, more,
      {"ver2-PosProtocol-extension", sequence({
          {"lpp", boolean}, {"posProtocolVersionRRLP", version_3gpp, opt}, {"posProtocolVersionRRC", version_3gpp, opt},
          {"posProtocolVersionTIA801", list(1, 8, version_3gpp2), opt}, {"posProtocolVersionLPP", version_3gpp, opt},
          more})}});
  Ref capabilities = sequence({
      {"posTechnology", technology},
      {"prefMethod", enumerated({"agpsSETassistedPreferred", "agpsSETBasedPreferred", "noPreference"})},
      {"posProtocol", protocol}, more, {"ver2-SETCapabilities-extension"}});

  // 11.2.1, 11.3 and 11.6: SUPL INIT.
  Ref format = enumerated({"logicalName", "e-mailAddress", "msisdn", "url", "sipUrl", "min", "mdn", "iMSPublicidentity",
                           "..."});
  Ref notification = sequence({
      {"notificationType", enumerated({"noNotificationNoVerification", "notificationOnly",
                                       "notificationAndVerficationAllowedNA", "notificationAndVerficationDeniedNA",
                                       "privacyOverride", "..."})},
      {"encodingType", enumerated({"ucs2", "gsmDefault", "utf8", "..."}), opt}, {"requestorId", octets(1, 50), opt},
      {"requestorIdType", format, opt}, {"clientName", octets(1, 50), opt}, {"clientNameType", format, opt}, more,
      {"ver2-Notification-extension", sequence({{"emergencyCallLocation", plain(Kind::null), opt}, more})}});
  Ref wlan_aps = sequence({
      {"supportedWLANApDataList", list(1, 128, sequence({{"apMACAddress", bits(48)}, {"apDevType", wlan_type}, more}))},
      {"supportedWLANapsChannel11a", flags({"ch34", "ch36", "ch38", "ch40", "ch42", "ch44", "ch46", "ch48", "ch52", "ch56",
                                            "ch60", "ch64", "ch149", "ch153", "ch157", "ch161"}), opt},
      {"supportedWLANapsChannel11bg", flags({"ch1", "ch2", "ch3", "ch4", "ch5", "ch6", "ch7", "ch8", "ch9", "ch10", "ch11",
                                             "ch12", "ch13", "ch14"}), opt},
      more});
  Ref networks = sequence({
      {"wlan", boolean},
      {"supportedWLANInfo", flags({"apTP", "apAG", "apSN", "apDevType", "apRSSI", "apChanFreq", "apRTD", "setTP", "setAG",
                                   "setSN", "setRSSI", "apRepLoc", "..."}), opt},
      {"supportedWLANApsList", wlan_aps, opt}, {"gsm", boolean}, {"wcdma", boolean},
      {"supportedWCDMAInfo", flags({"mrl", "..."}), opt}, {"cdma", boolean}, {"hrdp", boolean}, {"umb", boolean},
      {"lte", boolean}, {"wimax", boolean}, {"historic", boolean}, {"nonServing", boolean},
      {"uTRANGPSReferenceTime", boolean}, {"uTRANGANSSReferenceTime", boolean}, more});
  Ref historic = sequence({
      {"allowedReportingType", enumerated({"positionsOnly", "measurementsOnly", "positionsAndMeasurements", "..."})},
      {"reportingCriteria", sequence({
          {"timeWindow", sequence({{"startTime", integer(-525600, -1)}, {"stopTime", integer(-525599, 0)}}), opt},
          {"maxNumberofReports", integer(1, 65536), opt}, {"minTimeInterval", integer(1, 86400), opt}, more}), opt},
      more});
  Ref protection = sequence({
      {"protlevel", enumerated({"nullProtection", "basicProtection", "..."})},
      {"basicProtectionParams", sequence({{"keyIdentifier", octets(8, 8)}, {"basicReplayCounter", word},
                                          {"basicMAC", bits(32)}, more}), opt},
      more});
  Ref init_extension = sequence({
      {"notificationMode", enumerated({"normal", "basedOnLocation", "..."}), opt},
      {"supportedNetworkInformation", networks, opt}, {"triggerType", enumerated({"periodic", "areaEvent", "..."}), opt},
      {"e-SLPAddress", slp_address, opt}, {"historicReporting", historic, opt}, {"protectionLevel", protection, opt},
      {"gnssPosTechnology", flags({"gps", "galileo", "sbas", "modernized-gps", "qzss", "glonass", "..."}), opt},
      {"minimumMajorVersion", octet, opt}, more});
  Ref init = sequence({
      {"posMethod", pos_method}, {"notification", notification, opt}, {"sLPAddress", slp_address, opt},
      {"qoP", qop, opt}, {"sLPMode", enumerated({"proxy", "nonProxy"})}, {"mac", bits(64), opt},
      {"keyIdentity", bits(128), opt}, more, {"ver2-SUPL-INIT-extension", init_extension}});

  // 11.2.2 to 11.2.6.
  Ref start = sequence({{"sETCapabilities", capabilities}, {"locationId", location_id}, {"qoP", qop, opt}, more,
                        {"ver2-SUPL-START-extension"}});
  Ref response = sequence({
      {"posMethod", pos_method}, {"sLPAddress", slp_address, opt},
      {"sETAuthKey", choice({{"shortKey", bits(128)}, {"longKey", bits(256)}, more}), opt},
      {"keyIdentity4", bits(128), opt}, more, {"ver2-SUPL-RESPONSE-extension"}});
  Ref payloads = list(1, 3, octets(1, 60000));
  Ref pos = sequence({
      {"posPayLoad", choice({
          {"tia801payload", octets(1, 8192)}, {"rrcPayload", octets(1, 8192)}, {"rrlpPayload", octets(1, 8192)}, more,
          {"ver2-PosPayLoad-extension", sequence({{"lPPPayload", payloads, opt}, {"tia801Payload", payloads, opt}, more})}})},
      {"velocity", velocity, opt}, more, {"ver2-SUPL-POS-extension"}});
  Ref navigation = sequence({
      {"gpsWeek", up_to(1023)}, {"gpsToe", up_to(167)}, {"nsat", up_to(31)}, {"toeLimit", up_to(10)},
      {"satInfo", list(1, 31, sequence({{"satId", up_to(63)}, {"iode", octet}, more})), opt}, more});
  Ref assistance = sequence({
      {"almanacRequested", boolean}, {"utcModelRequested", boolean}, {"ionosphericModelRequested", boolean},
      {"dgpsCorrectionsRequested", boolean}, {"referenceLocationRequested", boolean},
      {"referenceTimeRequested", boolean}, {"acquisitionAssistanceRequested", boolean},
      {"realTimeIntegrityRequested", boolean}, {"navigationModelRequested", boolean},
      {"navigationModelData", navigation, opt}, more, {"ver2-RequestedAssistData-extension"}});
  Ref pos_init = sequence({
      {"sETCapabilities", capabilities}, {"requestedAssistData", assistance, opt}, {"locationId", location_id},
      {"position", position, opt}, {"suplpos", pos, opt}, {"ver", bits(64), opt}, more,
      {"ver2-SUPL-POS-INIT-extension"}});
  Ref end = sequence({{"position", position, opt}, {"statusCode", status_code, opt}, {"ver", bits(64), opt}, more,
                      {"ver2-SUPL-END-extension"}});

 public:
  // 11.1. The two AUTH messages belong to non-proxy mode and are refused; being no extensions, they cannot be skipped.
  Ref pdu = sequence({
      {"length", word}, {"version", sequence({{"maj", octet}, {"min", octet}, {"servind", octet}})},
      {"sessionID", session_id},
      {"message", choice({
          {"msSUPLINIT", init}, {"msSUPLSTART", start}, {"msSUPLRESPONSE", response}, {"msSUPLPOSINIT", pos_init},
          {"msSUPLPOS", pos}, {"msSUPLEND", end}, {"msSUPLAUTHREQ"}, {"msSUPLAUTHRESP"}, more,
          {"msSUPLTRIGGEREDSTART"}, {"msSUPLTRIGGEREDRESPONSE"}, {"msSUPLTRIGGEREDSTOP"}, {"msSUPLNOTIFY"},
          {"msSUPLNOTIFYRESPONSE"}, {"msSUPLSETINIT"}, {"msSUPLREPORT"}})}});
};
// clang-format on

}  // namespace

const Type& pdu_type() {
  static const Schema schema;
  return *schema.pdu;
}

}  // namespace mayday::ulp
